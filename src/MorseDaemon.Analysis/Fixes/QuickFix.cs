namespace MorseDaemon.Analysis;

/// <summary>An edit that mends something, for the revision of the snapshot that it came from.</summary>
/// <param name="Faces">The source of each face that the edit adds, also under the id of one that it removes.</param>
/// <param name="Vertices">The source of each vertex that the edit adds.</param>
/// <param name="Merges">For each vertex that is welded away, the one that takes its place.</param>
/// <param name="Fixed">How many diagnostics or handles it removes.</param>
/// <param name="Left">How many of those asked for it leaves, because they cannot be mended cleanly.</param>
public sealed record QuickFix(
    string Title,
    Edit Edit,
    IReadOnlyDictionary<uint, FaceSource> Faces,
    IReadOnlyDictionary<uint, VertexSource> Vertices,
    IReadOnlyDictionary<uint, uint> Merges,
    Account Account,
    int Fixed,
    int Left
)
{
    /// <summary>No vertex moves further than this, whether by a move, a weld or as a copy.</summary>
    public double Width => Account.Moved;

    /// <summary>For each vertex that the edit adds, the one that it was split from, or else one beside it.</summary>
    public IReadOnlyDictionary<uint, uint> Copies =>
        Vertices.ToDictionary(vertex => vertex.Key, vertex => vertex.Value.Blend[0].Vertex);

    /// <summary>For each face with a new id, the one that it is a piece of, or a patch beside.</summary>
    public IReadOnlyDictionary<uint, uint> FaceOrigins =>
        Faces.Where(face => face.Key != face.Value.Face).ToDictionary(face => face.Key, face => face.Value.Face);
}
