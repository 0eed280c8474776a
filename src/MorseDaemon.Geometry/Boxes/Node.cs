using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MorseDaemon.Geometry;

/// <summary>
/// Eight boxes side by side, so that one vector instruction tests them all. A free lane has an empty box.
/// </summary>
internal struct Node
{
    public const int Lanes = 8;
    public const int Free = -1;

    /// <summary>Items in a leaf, and nodes elsewhere.</summary>
    public InlineArray8<int> Entries;
    public int Parent;

    /// <summary>0 for a leaf.</summary>
    public int Height;

    private InlineArray8<float> _minX;
    private InlineArray8<float> _minY;
    private InlineArray8<float> _minZ;
    private InlineArray8<float> _maxX;
    private InlineArray8<float> _maxY;
    private InlineArray8<float> _maxZ;

    /// <summary>The box round all lanes.</summary>
    public readonly Bounds Bounds
    {
        get
        {
            var bounds = Bounds.Empty;
            for (int lane = 0; lane < Lanes; lane++)
            {
                bounds = bounds.With(this[lane]);
            }

            return bounds;
        }
    }

    public Bounds this[int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        readonly get => new(new(_minX[lane], _minY[lane], _minZ[lane]), new(_maxX[lane], _maxY[lane], _maxZ[lane]));
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            (_minX[lane], _minY[lane], _minZ[lane]) = (value.Min.X, value.Min.Y, value.Min.Z);
            (_maxX[lane], _maxY[lane], _maxZ[lane]) = (value.Max.X, value.Max.Y, value.Max.Z);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<T> Load<T>(in InlineArray8<T> lanes) => Vector256.LoadUnsafe(in lanes[0]);

    public void Reset(int parent, int height)
    {
        Parent = parent;
        Height = height;
        for (int lane = 0; lane < Lanes; lane++)
        {
            Set(lane, Free, Bounds.Empty);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int lane, int entry, in Bounds bounds)
    {
        Entries[lane] = entry;
        this[lane] = bounds;
    }

    /// <summary>The first lane with an entry, or <see cref="Lanes"/> or more if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int LaneOf(int entry) =>
        BitOperations.TrailingZeroCount(
            Vector256.Equals(Load(Entries), Vector256.Create(entry)).ExtractMostSignificantBits()
        );

    /// <summary>A bit for each lane whose box meets this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly uint Meeting(in Bounds box) =>
        Meeting(box.Min.X, box.Min.Y, box.Min.Z, box.Max.X, box.Max.Y, box.Max.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly uint Meeting(in Node other, int lane) =>
        Meeting(
            other._minX[lane],
            other._minY[lane],
            other._minZ[lane],
            other._maxX[lane],
            other._maxY[lane],
            other._maxZ[lane]
        );

    /// <summary>A bit for each lane whose box a ray passes through: it is between all three pairs of planes at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly uint Meeting(in Course ray)
    {
        var (enter, leave) = (Vector256<float>.Zero, Vector256.Create(ray.Reach));
        Clip(_minX, _maxX, ray.FromForMin.X, ray.FromForMax.X, ray.Inverse.X, ref enter, ref leave);
        Clip(_minY, _maxY, ray.FromForMin.Y, ray.FromForMax.Y, ray.Inverse.Y, ref enter, ref leave);
        Clip(_minZ, _maxZ, ray.FromForMin.Z, ray.FromForMax.Z, ray.Inverse.Z, ref enter, ref leave);
        return Vector256.LessThanOrEqual(enter, leave).ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Clip(
        in InlineArray8<float> mins,
        in InlineArray8<float> maxes,
        float fromForMin,
        float fromForMax,
        float inverse,
        ref Vector256<float> enter,
        ref Vector256<float> leave
    )
    {
        var atMin = (Load(mins) - Vector256.Create(fromForMin)) * inverse;
        var atMax = (Load(maxes) - Vector256.Create(fromForMax)) * inverse;
        enter = Vector256.MaxNative(enter, inverse > 0 ? atMin : atMax);
        leave = Vector256.MinNative(leave, inverse > 0 ? atMax : atMin);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly uint Meeting(float minX, float minY, float minZ, float maxX, float maxY, float maxZ)
    {
        var meets =
            Overlap(_minX, _maxX, minX, maxX) & Overlap(_minY, _maxY, minY, maxY) & Overlap(_minZ, _maxZ, minZ, maxZ);
        return meets.ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Overlap(
        in InlineArray8<float> mins,
        in InlineArray8<float> maxes,
        float min,
        float max
    ) =>
        Vector256.LessThanOrEqual(Load(mins), Vector256.Create(max))
        & Vector256.GreaterThanOrEqual(Load(maxes), Vector256.Create(min));
}
