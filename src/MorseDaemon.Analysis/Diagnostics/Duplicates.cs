using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Finds the faces that have the same cycle, in either direction. The one with the lowest id is the original, so
/// which faces are duplicates does not depend on the order of edits.
/// </summary>
internal sealed class Duplicates(LiveMesh mesh)
{
    /// <summary>A longer face is hashed once, however many of its sides are on one edge.</summary>
    private const int ShortFace = 16;

    private readonly CellComplex _complex = mesh.Complex;
    private readonly List<Candidate> _candidates = [];
    private readonly List<(Face Face, Face Original)> _found = [];
    private readonly HashSet<Face> _seen = [];
    private readonly List<Face> _originals = [];
    private readonly List<(int Edge, int Length, ulong Hash)> _changed = [];

    /// <summary>
    /// Doubles that share an edge of degree 2 can be joined to nothing else, so either they are a sheet of two faces or
    /// all their edges are non-manifold.
    /// </summary>
    public static bool ArePossible(MeshTopology topology) =>
        topology.SheetLabels.Any(label => topology.Sheet(label) is { Faces: 2 } or { IsOnNonManifoldEdge: true });

    /// <summary>Every duplicate, with its original.</summary>
    public (Face Face, Face Original)[] InMesh()
    {
        Reset();
        var runs = new List<(Face Face, uint Hash)>[1 + (_complex.FaceLimit / Cores.Run)];
        Cores.ForRuns(_complex.FaceLimit, Cores.Run, (first, end) => runs[first / Cores.Run] = Suspects(first, end));
        var sieve = new HashSieve(runs.Sum(run => run?.Count ?? 0));
        Array.ForEach(runs, run => run?.ForEach(suspect => sieve.Add(suspect.Hash)));
        Array.ForEach(runs, run => run?.ForEach(Consider));

        Group();
        (Face, Face)[] found = [.. _found.Where(pair => pair.Face != pair.Original)];
        Reset();
        return found;

        void Consider((Face Face, uint Hash) suspect)
        {
            if (sieve.MayBeRepeated(suspect.Hash))
            {
                _candidates.Add(new(Hash(suspect.Face), mesh.IdOf(suspect.Face), suspect.Face));
            }
        }
    }

    /// <summary>Every face whose cycle may be that of a face just added or removed, with its original.</summary>
    public ReadOnlySpan<(Face Face, Face Original)> OfChangedFaces()
    {
        Reset();
        NoteChanged(_complex.Changes.AddedFaces, leastDegree: 2);
        NoteChanged(_complex.Changes.RemovedFaces, leastDegree: 1);
        _changed.Sort();
        var changed = CollectionsMarshal.AsSpan(_changed);
        for (int start = 0, end = 0; start < changed.Length; start = end)
        {
            while (
                end < changed.Length
                && changed[end].Edge == changed[start].Edge
                && changed[end].Length == changed[start].Length
            )
            {
                end++;
            }

            AddCandidates(changed[start..end]);
        }

        Group();
        return CollectionsMarshal.AsSpan(_found);
    }

    public Face OriginalOf(Face face)
    {
        var original = face;
        var tried = new HashSet<Face>();
        foreach (var side in _complex.Sides(QuietestEdge(face)))
        {
            var other = _complex.FaceOf(side);
            if (mesh.IdOf(other) < mesh.IdOf(original) && tried.Add(other) && SameCycle(face, other))
            {
                original = other;
            }
        }

        return original;
    }

    /// <summary>
    /// In linear time, also where the cycles repeat themselves: Shiloach's comparison of circular strings.
    /// </summary>
    private static bool IsRotation(Vertex[] a, Vertex[] b)
    {
        int length = a.Length;
        int startA = 0;
        int startB = 0;
        int matched = 0;
        while (startA < length && startB < length && matched < length)
        {
            int difference = a[(startA + matched) % length] - b[(startB + matched) % length];
            startA += difference > 0 ? matched + 1 : 0;
            startB += difference < 0 ? matched + 1 : 0;
            matched = difference == 0 ? matched + 1 : 0;
        }

        return matched == length;
    }

    private void Reset()
    {
        Capacity.Reset(_candidates);
        Capacity.Reset(_found);
        Capacity.Reset(_changed);
    }

    private List<(Face Face, uint Hash)> Suspects(int first, int end)
    {
        var suspects = new List<(Face, uint)>();
        for (var face = new Face(first); face < end; face = new(face + 1))
        {
            if (_complex.IsCell(face) && MayHaveDouble(face))
            {
                suspects.Add((face, (uint)Hash(face)));
            }
        }

        return suspects;
    }

    /// <summary>A double would be across each edge of degree 2, and have the edge after that one too.</summary>
    private bool MayHaveDouble(Face face)
    {
        foreach (var side in _complex.Sides(face))
        {
            if (_complex.Twin(side) is { Exists: true } twin)
            {
                var onwards = _complex.RunSameWay(side, twin) ? _complex.Next(twin) : _complex.Previous(twin);
                return _complex.EdgeOf(onwards) == _complex.EdgeOf(_complex.Next(side));
            }
        }

        return true;
    }

    private Edge QuietestEdge(Face face)
    {
        var best = _complex.EdgeOf(_complex.FirstSide(face));
        foreach (var side in _complex.Sides(face))
        {
            best = _complex.Degree(_complex.EdgeOf(side)) < _complex.Degree(best) ? _complex.EdgeOf(side) : best;
        }

        return best;
    }

    private void NoteChanged(ReadOnlySpan<Face> faces, int leastDegree)
    {
        foreach (var face in faces)
        {
            if (_complex.Length(face) > 0 && QuietestEdge(face) is var edge && _complex.Degree(edge) >= leastDegree)
            {
                _changed.Add((edge, _complex.Length(face), Hash(face)));
            }
        }
    }

    /// <summary>
    /// Takes the faces on one edge that look like any of these changed faces, which all have one length.
    /// </summary>
    private void AddCandidates(ReadOnlySpan<(int Edge, int Length, ulong Hash)> changed)
    {
        var (edge, length, _) = changed[0];
        foreach (var side in _complex.Sides(new Edge(edge)))
        {
            var face = _complex.FaceOf(side);
            if (
                _complex.Length(face) == length
                && (length <= ShortFace || _seen.Add(face))
                && Hash(face) is var hash
                && changed.BinarySearch((edge, length, hash)) >= 0
            )
            {
                _candidates.Add(new(hash, mesh.IdOf(face), face));
            }
        }

        Capacity.Reset(_seen);
    }

    private void Group()
    {
        var candidates = CollectionsMarshal.AsSpan(_candidates);
        candidates.Sort();
        for (int i = 0; i < candidates.Length; i++)
        {
            if (i == 0 || candidates[i].Hash != candidates[i - 1].Hash)
            {
                _originals.Clear();
            }
            else if (candidates[i] == candidates[i - 1])
            {
                continue;
            }

            _found.Add((candidates[i].Face, MatchOrAdd(candidates[i].Face)));
        }
    }

    private Face MatchOrAdd(Face face)
    {
        foreach (var original in _originals)
        {
            if (SameCycle(face, original))
            {
                return original;
            }
        }

        _originals.Add(face);
        return face;
    }

    /// <summary>Depends on the face's edges alone, not on their order.</summary>
    private ulong Hash(Face face)
    {
        ulong hash = 0;
        foreach (var side in _complex.Sides(face))
        {
            hash += Checksum.OfVertex((uint)_complex.EdgeOf(side).Index);
        }

        return hash;
    }

    private bool SameCycle(Face face, Face other)
    {
        if (_complex.Length(face) != _complex.Length(other))
        {
            return false;
        }

        if (_complex.Length(face) > ShortFace)
        {
            var (cycle, others) = (mesh.Corners(face), mesh.Corners(other));
            return IsRotation(cycle, others) || IsRotation(cycle, [.. others.Reverse()]);
        }

        var first = _complex.FirstSide(face);
        foreach (var start in _complex.Sides(other))
        {
            bool forwards = _complex.RunSameWay(first, start);
            int matched = 0;
            for (
                Side a = first, b = start;
                matched < _complex.Length(face) && _complex.EdgeOf(a) == _complex.EdgeOf(b);
                matched++
            )
            {
                a = _complex.Next(a);
                b = forwards ? _complex.Next(b) : _complex.Previous(b);
            }

            if (matched == _complex.Length(face))
            {
                return true;
            }
        }

        return false;
    }

    private readonly record struct Candidate(ulong Hash, uint Id, Face Face) : IComparable<Candidate>
    {
        public int CompareTo(Candidate other) =>
            Hash != other.Hash ? Hash.CompareTo(other.Hash) : Id.CompareTo(other.Id);
    }
}
