using System.Runtime.CompilerServices;

namespace MorseDaemon.Topology;

/// <summary>
/// What has been overwritten in one array, for each <see cref="LateCopy"/> that is under way. Used only by its writer.
/// </summary>
public sealed class WriteLog<T>
    where T : struct
{
    private Follower[] _followers = [];

    public bool IsFollowed => _followers.Length > 0;

    /// <summary>Must come before each write to an entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Keep(int index)
    {
        if (IsFollowed)
        {
            KeepForAll(index);
        }
    }

    /// <summary>A copy of the array as it is now. It is filled by <paramref name="late"/>, or else at once.</summary>
    public T[] Copy(T[] items, LateCopy? late)
    {
        if (late is null)
        {
            return Bulk.Copy(items);
        }

        var copy = LargeArray.Blank<T>(items.Length);
        Follow(late, items.Length, index => items[index], () => items.CopyTo(copy, 0), (at, old) => copy[at] = old);
        return copy;
    }

    /// <param name="limit">Entries from here on are no part of the copy.</param>
    internal void Follow(LateCopy late, int limit, Func<int, T> read, Action fill, Action<int, T> restore)
    {
        var follower = new Follower(late, limit, read);
        _followers = [.. Array.FindAll(_followers, other => other.IsWaiting), follower];
        late.Add(limit, fill, () => follower.Mend(restore));
    }

    private void KeepForAll(int index)
    {
        bool allWaiting = true;
        foreach (var follower in _followers)
        {
            allWaiting &= follower.TryKeep(index);
        }

        if (!allWaiting)
        {
            _followers = Array.FindAll(_followers, follower => follower.IsWaiting);
        }
    }

    private sealed class Follower(LateCopy late, int limit, Func<int, T> read)
    {
        private Dictionary<int, T>? _kept = [];
        private Func<int, T>? _read = read;

        public bool IsWaiting
        {
            get
            {
                lock (late.Lock)
                {
                    return late.IsUnderWay;
                }
            }
        }

        public bool TryKeep(int index)
        {
            lock (late.Lock)
            {
                if (late.IsUnderWay && index < limit)
                {
                    _kept!.TryAdd(index, _read!(index));
                }

                return late.IsUnderWay;
            }
        }

        /// <summary>It then holds nothing, since it stays in the log until the next write.</summary>
        public void Mend(Action<int, T> restore)
        {
            foreach (var (index, old) in _kept!)
            {
                restore(index, old);
            }

            _kept = null;
            _read = null;
        }
    }
}
