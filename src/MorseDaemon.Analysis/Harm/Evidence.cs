using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A change on a bench, and the ways to look at the model before and after it. Each is made on demand.</summary>
internal sealed class Evidence(Workbench bench, int mark, Leave leave)
{
    private double? _furthestMove;

    public Change Change => field ??= bench.Since(mark);

    public AnalysedMesh State => bench.State;

    public LiveMesh Mesh => bench.State.Mesh;

    public bool IsMeasurable => bench.IsMeasurable;

    public CancellationToken Cancellation => bench.Cancellation;

    /// <summary>Of the mesh as it is now. Null if it is incomplete.</summary>
    public MeshGeometry? Geometry => bench.Geometry;

    /// <summary>Of the mesh as it is now.</summary>
    public Bodies Bodies => bench.Bodies;

    public Summary SummaryBefore => bench.SummaryAt(mark);

    /// <summary>It needs the geometry.</summary>
    public Sounding After => field ??= new(Geometry!.Cast);

    /// <summary>It needs the geometry, to which it adds the faces that have changed, as they were.</summary>
    public Sounding Before => field ??= SoundingBefore();

    /// <summary>The faces that were there before and may not be where they were, each with its source.</summary>
    public Dictionary<Face, FaceSource> Moved => field ??= FindMoved();

    /// <summary>No point of the surface has gone further than this.</summary>
    public double FurthestMove => _furthestMove ??= Change.Deeds.Sum(deed => deed.Draft.Width);

    public bool Has(Leave wanted) => leave.HasFlag(wanted);

    public FaceSource SourceOf(Face face) =>
        Change.Faces.TryGetValue(Mesh.IdOf(face), out var source) ? source : new(Mesh.IdOf(face));

    /// <summary>Where the corners of a piece were in its source.</summary>
    public Point[] OutlineBefore(Face piece, FaceSource source) =>
        Array.ConvertAll(Mesh.Corners(piece), corner => source.PlaceOf(Mesh.IdOf(corner)).At(Change.WasAt));

    /// <summary>A fault at some faces of the mesh as it is now.</summary>
    public Fault At(string reason, IEnumerable<Face> faces) =>
        At(reason, faces.SelectMany(Mesh.Corners).Select(Mesh.IdOf));

    /// <summary>A fault at some vertices, which stand for those that they were made from.</summary>
    public Fault At(string reason, IEnumerable<uint> vertices) =>
        new(reason, [.. vertices.Distinct().SelectMany(Change.BlendOf).Select(share => share.Vertex).Distinct()]);

    private IEnumerable<Face> FacesAtMovedVertices() =>
        Change.OldPositions.Keys.Select(Mesh.FindVertex).OfType<Vertex>().SelectMany(Mesh.FacesAt);

    private Dictionary<Face, FaceSource> FindMoved()
    {
        var moved = new Dictionary<Face, FaceSource>();
        if (FurthestMove == 0)
        {
            return moved;
        }

        foreach (var (id, source) in Change.Faces.Where(face => face.Value.Corners is not null))
        {
            moved[Mesh.FindFace(id)!.Value] = source;
        }

        foreach (var face in FacesAtMovedVertices().Where(face => !SourceOf(face).IsPatch))
        {
            moved[face] = SourceOf(face);
        }

        return moved;
    }

    private Sounding SoundingBefore()
    {
        var changed = Change
            .Faces.Keys.Select(id => Mesh.FindFace(id)!.Value)
            .Union(FacesAtMovedVertices())
            .ToHashSet();
        var old = Change.OldFaces.Keys.Union(changed.Select(Mesh.IdOf).Where(id => !Change.Faces.ContainsKey(id)));
        var triangles = old.Select(Change.OutlineBefore)
            .SelectMany(Site.TrianglesOf, (outline, each) =>
                (A: outline[each.A], B: outline[each.B], C: outline[each.C])
            )
            .ToArray();
        var index = new BoxIndex(triangles.Length, i => Box.Of([triangles[i].A, triangles[i].B, triangles[i].C]));
        var (geometry, along) = (Geometry!, new List<int>());
        Predicate<Hit> isChanged = hit => changed.Contains(hit.Face);
        return new(
            (beam, hits) =>
            {
                geometry.Cast(beam, hits);
                hits.RemoveAll(isChanged);
                foreach (int i in index.Find(beam.From, beam.Way, beam.Reach, along))
                {
                    beam.Test(Face.None, triangles[i].A, triangles[i].B, triangles[i].C, hits);
                }
            }
        );
    }
}
