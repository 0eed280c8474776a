using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

// Following an edit. Every face that it affects is first taken out as it was, at its old positions and under its old
// sheet, and then put in as it is. Depth is looked at again only for the shells that this can have changed.
internal sealed partial class Scene
{
    private readonly Dictionary<Face, Affected> _affected = [];
    private readonly Dictionary<int, OpenSheet> _open = [];
    private readonly HashSet<int> _staleDepths = [];
    private readonly HashSet<Face> _changed = [];
    private readonly List<int> _near = [];
    private bool _undoing;

    /// <summary>
    /// The faces whose contacts or area the last edit may have changed, and the anchors of the shells whose kind or
    /// anchor it did.
    /// </summary>
    public IReadOnlyCollection<Face> Changed => _changed;

    /// <summary>Returns false, and is then of no more use, if starting again is cheaper.</summary>
    /// <exception cref="TooMuchWorkException">The limit was passed.</exception>
    public bool Follow(Effort effort)
    {
        Capacity.Reset(_changed);
        List<int> toRecord = [];
        if (!Gather(toRecord))
        {
            return false;
        }

        _surface.Positions.Rewind();
        try
        {
            TakeOut(effort);
        }
        finally
        {
            _surface.Positions.Forward();
        }

        toRecord.ForEach(Shells.AddRecord);
        PutIn(effort);
        Index.Tree.Tidy();
        SettleShells(effort);
        Capacity.Reset(_affected);
        Capacity.Reset(_open);
        Capacity.Reset(_staleDepths);
        return true;
    }

    /// <summary>Finds the affected faces, and the sheets that now need a record.</summary>
    private bool Gather(List<int> toRecord)
    {
        // A face costs about this many times as much to follow as to analyse from scratch.
        const int Dearer = 16;
        const int AlwaysFollowed = 1000;
        int most = AlwaysFollowed + (_surface.Complex.FaceCount / Dearer);
        var complex = _surface.Complex;
        var changes = complex.Changes;
        if (changes.AddedFaces.Length + _topology.Departures.Length + _surface.Positions.Moved.Length > most)
        {
            return false;
        }

        foreach (var face in changes.AddedFaces)
        {
            if (complex.IsCell(face))
            {
                _affected[face] = new(OldSheet: 0, Reshaped: true);
            }
        }

        foreach (var (face, label) in _topology.Departures)
        {
            _affected.TryAdd(face, new(label, Reshaped: !complex.IsLive(face)));
        }

        foreach (var vertex in _surface.Positions.Moved)
        {
            foreach (var edge in complex.Edges(vertex))
            {
                foreach (var side in complex.Sides(edge))
                {
                    Affect(complex.FaceOf(side), reshaped: true);
                }
            }
        }

        foreach (var (label, _) in _topology.SheetChanges)
        {
            if (Shells.NeedsRecord(label))
            {
                toRecord.Add(label);
                foreach (var face in _topology.SheetThrough(_topology.Sheet(label).Anchor))
                {
                    Affect(face, reshaped: false);
                }
            }
            else if (Shells[label] is not null)
            {
                Open(label);
            }
        }

        return _affected.Count <= most;
    }

    private void Affect(Face face, bool reshaped)
    {
        ref var affected = ref CollectionsMarshal.GetValueRefOrAddDefault(_affected, face, out bool known);
        affected = new(known ? affected.OldSheet : _topology.SheetOf(face), affected.Reshaped || reshaped);
    }

    private void TakeOut(Effort effort)
    {
        _undoing = true;
        foreach (var face in _affected.Keys)
        {
            ref var affected = ref CollectionsMarshal.GetValueRefOrNullRef(_affected, face);
            if (affected.OldSheet == 0)
            {
                continue;
            }

            // A face that only changes sheet stays in the tree, unless it has contacts to count under the new one.
            bool inContact = Contacts.Faces.Contains(face);
            affected = affected with { Reshaped = affected.Reshaped || inContact };
            if (Shells[affected.OldSheet] is not null)
            {
                _sums.Add(face, affected.OldSheet, -1);
            }

            if (inContact)
            {
                CountContacts(face, -1, effort);
            }

            if (affected.Reshaped)
            {
                Index.Withdraw(face);
            }

            if (!_surface.Complex.IsLive(face))
            {
                Index.Store.Remove(face);
            }
        }

        _sums.Flush();
        _undoing = false;
    }

    private void PutIn(Effort effort)
    {
        foreach (var (face, affected) in _affected)
        {
            if (!_surface.Complex.IsLive(face))
            {
                continue;
            }

            if (affected.OldSheet == 0)
            {
                Index.Store.Add(face);
            }

            if (affected.Reshaped)
            {
                Index.Cut(face, effort);
                CountContacts(face, 1, effort);
                Index.Enter(face);
                _changed.Add(face);
            }

            if (Shells[_topology.SheetOf(face)] is not null)
            {
                _sums.Add(face, _topology.SheetOf(face), 1);
            }
        }

        _sums.Flush();
    }

    private void CountContacts(Face face, int times, Effort effort)
    {
        foreach (var (_, other, kind) in _neighbours.Of(face, effort))
        {
            Contacts.Count(face, Index.Store.FaceOf(other), kind, times);
        }
    }

    private void OnContact(Face face, Face other, int times)
    {
        _changed.Add(other);
        var (a, b) = (SheetOf(face), SheetOf(other));
        if (Shells.CountContact(a, b, times))
        {
            _staleDepths.Add(a);
            _staleDepths.Add(b);
        }
    }

    private int SheetOf(Face face) =>
        _undoing && _affected.TryGetValue(face, out var affected) ? affected.OldSheet : _topology.SheetOf(face);

    private ref OpenSheet Open(int label)
    {
        ref var open = ref CollectionsMarshal.GetValueRefOrAddDefault(_open, label, out bool known);
        if (!known)
        {
            var record = Shells[label]!;
            open = new(record.IsShell ? record.Shell.Kind : null, record.Anchor, Bounds.Empty);
            Shells.Open(label);
        }

        return ref open;
    }

    private void AddToSheet(int label, RunSums sums)
    {
        ref var open = ref Open(label);
        open = open with { Swept = open.Swept.With(sums.Box) };
        Shells.Add(label, sums);
    }

    private void SettleShells(Effort effort)
    {
        foreach (int label in _open.Keys)
        {
            // What a shell gains and loses is a closed surface, so it changes winding numbers only within the box round
            // that.
            ref var open = ref CollectionsMarshal.GetValueRefOrNullRef(_open, label);
            var record = Shells[label]!;
            bool wasShell = record.IsShell;
            Shells.Settle(label);
            open = open with
            {
                Swept =
                    wasShell != record.IsShell ? record.Box
                    : wasShell ? open.Swept
                    : Bounds.Empty,
            };
        }

        Shells.Tidy();
        foreach (var (label, open) in _open)
        {
            _staleDepths.Add(label);
            FindShellsWithin(open.Swept, label, effort);
        }

        foreach (int label in _staleDepths)
        {
            Judge(label, effort);
        }
    }

    private void FindShellsWithin(Bounds swept, int own, Effort effort)
    {
        _near.Clear();
        Shells.Find(swept, _near);
        effort.Spend(_near.Count, Face.None);
        foreach (int label in _near)
        {
            if (label != own && _enclosure.StartOf(label) is { } start && start.Meets(swept))
            {
                _staleDepths.Add(label);
            }
        }
    }

    private void Judge(int label, Effort effort)
    {
        var record = Shells[label] is { IsShell: true } shell ? shell : null;
        var before = _open.TryGetValue(label, out var open)
            ? (open.Kind, open.Anchor)
            : (Kind: record?.Shell.Kind, Anchor: record?.Anchor ?? Face.None);
        record?.Depth = _enclosure.DepthOf(label, effort);
        if (before == (record?.Shell.Kind, record?.Anchor))
        {
            return;
        }

        if (before.Kind is not null)
        {
            _changed.Add(before.Anchor);
        }

        if (record is not null)
        {
            _changed.Add(record.Anchor);
        }
    }

    /// <param name="OldSheet">0 for a face that is new.</param>
    /// <param name="Reshaped">Its triangles leave the tree and are made again.</param>
    private readonly record struct Affected(int OldSheet, bool Reshaped);

    /// <summary>
    /// A sheet's kind, if it was a shell, and its anchor before the edit; and the box of what it has gained and lost.
    /// </summary>
    private readonly record struct OpenSheet(ShellKind? Kind, Face Anchor, Bounds Swept);
}
