using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A diagnostic of a vertex that depends on its star alone.</summary>
internal abstract class VertexRule : CellRule
{
    public override void Start()
    {
        for (int vertex = NextSuspect(0); vertex < Complex.VertexLimit; vertex = NextSuspect(vertex + 1))
        {
            if (HoldsOf(new(vertex)))
            {
                Mark(vertex);
            }
        }
    }

    public override void Update(DiagnosticChanges changes)
    {
        foreach (var vertex in Complex.Changes.Vertices)
        {
            Set(vertex, HoldsOf(vertex), changes);
        }
    }

    public override Diagnostic Describe(DiagnosticKey key)
    {
        var vertex = Mesh.FindVertex(key.A)!.Value;
        var faces = new List<uint>();
        foreach (var edge in Complex.Edges(vertex))
        {
            foreach (var side in Complex.Sides(edge))
            {
                faces.Add(Mesh.IdOf(Complex.FaceOf(side)));
            }
        }

        uint[] shown = [.. faces.Order().Distinct().Take(Diagnostic.MaxElements)];
        return new(IdOf(key), Code, Message(Numbering.Vertex(key.A)), [key.A], shown, Mesh.PositionOf(vertex));
    }

    /// <summary>The first slot from this one on of which the rule might hold, or else the limit of slots.</summary>
    protected virtual int NextSuspect(int from) => from;

    /// <summary>The vertex may have been removed.</summary>
    protected abstract bool HoldsOf(Vertex vertex);

    protected abstract string Message(uint vertex);

    protected override DiagnosticKey KeyOf(int slot) => new(Code, Mesh.IdOf(new Vertex(slot)));

    protected override int? SlotOf(DiagnosticKey key) => Mesh.FindVertex(key.A)?.Index;
}
