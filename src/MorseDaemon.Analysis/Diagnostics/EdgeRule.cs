using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A diagnostic of an edge that is not simply two sides running opposite ways.</summary>
internal abstract class EdgeRule : CellRule
{
    public override void Start()
    {
        var complex = Complex;
        for (var edge = complex.NextUnusualEdge(0); edge < complex.EdgeLimit; edge = complex.NextUnusualEdge(edge + 1))
        {
            if (HoldsOf(edge))
            {
                Mark(edge);
            }
        }
    }

    public override void Update(DiagnosticChanges changes)
    {
        foreach (var change in Complex.Changes.Edges)
        {
            Set(change.Edge, HoldsOf(change.Edge), changes);
        }
    }

    public override string IdOf(DiagnosticKey key) => $"{Code.Name()}:{key.A}-{key.B}";

    public override Diagnostic Describe(DiagnosticKey key)
    {
        var edge = Mesh.FindEdge(key.Edge)!.Value;
        var faces = new uint[Complex.Degree(edge)];
        int count = 0;
        foreach (var side in Complex.Sides(edge))
        {
            faces[count++] = Mesh.IdOf(Complex.FaceOf(side));
        }

        Array.Sort(faces);
        var (from, to) = Complex.Ends(edge);
        var name = new EdgeId(Numbering.Vertex(key.A), Numbering.Vertex(key.B));
        string message = Message(name, [.. faces.Select(Numbering.Face)]);
        uint[] shown = faces[..Math.Min(count, Diagnostic.MaxElements)];
        return new(IdOf(key), Code, message, [key.A, key.B], shown, Mesh.Centre([from, to]));
    }

    /// <summary>The edge may have been removed.</summary>
    protected abstract bool HoldsOf(Edge edge);

    /// <summary>A face is in <paramref name="faces"/> once for each side that it has on the edge.</summary>
    protected abstract string Message(EdgeId edge, uint[] faces);

    protected override DiagnosticKey KeyOf(int slot) => DiagnosticKey.Of(Code, Mesh.IdOf(new Edge(slot)));

    protected override int? SlotOf(DiagnosticKey key) => Mesh.FindEdge(key.Edge)?.Index;
}
