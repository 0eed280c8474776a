using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Deletes the sheets that have material on both sides, or air. The order of the faces round the non-manifold edges
/// tells which sides of sheets face one room. Of the rooms that some sheets make together, the one of negative volume
/// is the outside.
/// </summary>
internal sealed class InnerWalls
{
    private readonly Job _job;
    private readonly List<List<Side>> _seams;

    /// <summary>
    /// Side 2 · label of a sheet is its front, once its flipped faces are reversed, and the next is its back.
    /// </summary>
    private readonly DisjointSets _rooms;
    private readonly DisjointSets _clusters;

    private InnerWalls(Job job)
    {
        _job = job;
        _seams = job.State.EdgesWith(Code.NonManifoldEdge).ConvertAll(edge => Wedges.InOrder(job.Mesh, edge));
        _rooms = new(2 * job.Topology.SheetLabelLimit);
        _clusters = new(job.Topology.SheetLabelLimit);
        foreach (var sides in _seams)
        {
            for (int i = 0; i < sides.Count; i++)
            {
                var next = sides[(i + 1) % sides.Count];
                _rooms.Join(Ahead(sides[i]), Ahead(next) ^ 1);
                _clusters.Join(job.State.SheetOf(sides[i]), job.State.SheetOf(next));
            }
        }
    }

    /// <summary>Returns how many sheets go.</summary>
    public static int Delete(Job job) =>
        job.Count(Code.NonManifoldEdge) == 0 || job.Bench.Geometry is null ? 0 : new InnerWalls(job).Run();

    /// <summary>The side of its sheet that faces the next face round the edge.</summary>
    private int Ahead(Side side) =>
        (2 * _job.State.SheetOf(side))
        + (_job.Complex.Sign(side) > 0 != _job.Topology.IsFlipped(_job.Complex.FaceOf(side)) ? 0 : 1);

    private int Run()
    {
        var state = _job.State;
        var clusters = _seams
            .GroupBy(sides => _clusters.Find(state.SheetOf(sides[0])))
            .Where(seams => seams.Any(sides => _job.InScope(sides[0])))
            .Select(seams => seams.ToList())
            .ToList();
        var unfit = MixedRims();
        clusters.RemoveAll(seams =>
            LabelsOf(seams).Any(label => unfit.Contains(label) || !_job.Topology.Sheet(label).Orientable)
        );
        var faces = state.FacesOf(clusters.SelectMany(LabelsOf));
        var walls = clusters.SelectMany(seams => WallsOf(seams, faces)).ToList();
        walls.RemoveAll(label => faces[label].TrueForAll(_job.Spares));
        return _job.Bench.Apply(_job.Draft().Delete(walls.SelectMany(label => faces[label]))) ? walls.Count : 0;
    }

    private IEnumerable<int> LabelsOf(List<List<Side>> seams) =>
        seams.SelectMany(sides => sides).Select(_job.State.SheetOf).Distinct();

    /// <summary>
    /// The sheets whose open edges meet non-manifold ones. Any other rim is a hole, and is taken as shut.
    /// </summary>
    private HashSet<int> MixedRims()
    {
        var complex = _job.Complex;
        var ends = _job
            .State.EdgesWith(Code.BoundaryEdge)
            .Select(complex.FirstSide)
            .SelectMany(side =>
                new[]
                {
                    (Sheet: _job.State.SheetOf(side), At: complex.Tail(side)),
                    (Sheet: _job.State.SheetOf(side), At: complex.Head(side)),
                }
            );
        return [.. ends.CountBy(end => end).Where(end => end.Value % 2 == 1).Select(end => end.Key.Sheet)];
    }

    private List<int> WallsOf(List<List<Side>> seams, Dictionary<int, List<Face>> faces)
    {
        _job.Bench.Cancellation.ThrowIfCancellationRequested();
        List<int> labels = [.. LabelsOf(seams)];
        var rooms = Measure(labels, faces);
        if (rooms.Where(room => room.Value.Volume < -room.Value.Negligible).ToList() is not [var outside])
        {
            return [];
        }

        // Without an edge of odd degree, walls are no proof of rooms, and most of a cavity's faces are enough to tell
        // it.
        bool even = seams.TrueForAll(sides => sides.Count % 2 == 0);
        var besideOutside = labels
            .Where(label => Front(label) == outside.Key || Back(label) == outside.Key)
            .SelectMany(label => new[] { Front(label), Back(label) })
            .ToHashSet();
        var air = rooms
            .Where(room => !besideOutside.Contains(room.Key) && room.Value.IsCavity(even))
            .Select(room => room.Key)
            .Append(outside.Key)
            .ToHashSet();
        var isWall = labels.ToLookup(label => air.Contains(Front(label)) == air.Contains(Back(label)));
        return Crosses(isWall[true].SelectMany(label => faces[label]), [.. isWall[false]]) ? [] : [.. isWall[true]];
    }

    /// <summary>
    /// A wall that passes through what would stay is not within it, and may enclose a volume of its own.
    /// </summary>
    private bool Crosses(IEnumerable<Face> walls, HashSet<int> staying) =>
        _job.Bench.Geometry is not { } geometry
        || walls
            .Where(face => geometry.ContactOf(face) == ContactKind.Crossing)
            .SelectMany(face => geometry.ContactsOf(face, _job.Bench.Cancellation))
            .Any(contact =>
                contact.Kind == ContactKind.Crossing && staying.Contains(_job.Topology.SheetOf(contact.Other))
            );

    private int Front(int label) => _rooms.Find(2 * label);

    private int Back(int label) => _rooms.Find((2 * label) + 1);

    private Dictionary<int, Room> Measure(List<int> labels, Dictionary<int, List<Face>> faces)
    {
        var mesh = _job.Mesh;
        var rooms = new Dictionary<int, Room>();
        foreach (int label in labels)
        {
            foreach (var face in faces[label])
            {
                var (normal, corner) = (mesh.NormalOf(face), mesh.Centre(mesh.Corners(face))!.Value);
                var (facing, behind) = _job.Topology.IsFlipped(face)
                    ? (Back(label), Front(label))
                    : (Front(label), Back(label));
                RoomAt(facing, corner).Add(normal * -1, corner, facesIn: true);
                RoomAt(behind, corner).Add(normal, corner, facesIn: false);
            }
        }

        return rooms;

        Room RoomAt(int key, Point origin) =>
            CollectionsMarshal.GetValueRefOrAddDefault(rooms, key, out _) ??= new(origin);
    }

    private sealed class Room(Point origin)
    {
        private double _area;
        private int _faces;
        private int _facingIn;

        public double Volume { get; private set; }

        /// <summary>Between two walls that lie on each other there is no more than this.</summary>
        public double Negligible => 1e-7 * _area * Math.Sqrt(_area);

        public void Add(Point outward, Point at, bool facesIn)
        {
            Volume += outward.Dot(at - origin) / 3;
            _area += outward.Norm;
            _faces++;
            _facingIn += facesIn ? 1 : 0;
        }

        public bool IsCavity(bool byMajority) =>
            Volume > Negligible && (byMajority ? 2 * _facingIn > _faces : _facingIn == _faces);
    }
}
