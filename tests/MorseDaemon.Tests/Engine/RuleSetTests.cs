namespace MorseDaemon.Tests;

/// <summary>
/// A rule that depends on positions, and that only some documents have, needs nothing but its own class.
/// </summary>
public class RuleSetTests
{
    private const Code Borrowed = Code.LooseVertex;

    private readonly MeshFacts _facts;
    private readonly RuleSet _rules;

    public RuleSetTests()
    {
        var mesh = new LiveMesh(Mesh.Tetrahedron);
        _facts = new(mesh, new(mesh.Complex, [], default), Expectations.None, Numbering.Ids);
        _rules = new(_facts, code => code == Borrowed ? new RuleAttribute<Sunken>("", Severity.Info) : code.Entry());
    }

    [Fact]
    public void ARuleComesAndGoesWithItsDocumentsWish()
    {
        Assert.Empty(Apply(Move(1, height: -1)).Appeared);
        Assert.Equal([1u], Assert.Single(Apply(new() { Expectations = new(Closed: true) }).Appeared).Vertices);
        Assert.Single(Apply(new() { Expectations = Expectations.None }).Resolved);
        Assert.Equal(0, _rules[Borrowed].Count);
    }

    [Fact]
    public void ARuleHearsOfMoves()
    {
        Apply(new() { Expectations = new(Closed: true) });

        Assert.Equal([2u], Assert.Single(Apply(Move(2, height: -1)).Appeared).Vertices);
        Assert.Single(Apply(Move(2, height: -2)).Updated);
        Assert.Single(Apply(Move(2, height: 0)).Resolved);
    }

    private static Edit Move(uint vertex, double height) => new() { MoveVertices = [new(vertex, new(0, 0, height))] };

    private DiagnosticDelta Apply(Edit edit)
    {
        var changes = new DiagnosticChanges();
        _facts.Topology.PrepareForEdits();
        _facts.Mesh.Apply(edit);
        _facts.Expectations = edit.Expectations ?? _facts.Expectations;
        _facts.Topology = _facts.Topology.Update();
        _rules.Update(changes);
        _facts.Mesh.EndEdit();
        return changes.Take(_rules, limit: 10);
    }

    private sealed class Sunken : VertexRule
    {
        public override bool Applies => Facts.Expectations.Closed;

        public override void Update(DiagnosticChanges changes)
        {
            foreach (var vertex in Mesh.Moved)
            {
                Set(vertex, HoldsOf(vertex), changes);
            }
        }

        protected override bool HoldsOf(Vertex vertex) => Mesh.PositionOf(vertex)?.Z < 0;

        protected override string Message(uint vertex) => $"Vertex {vertex} is below the floor.";
    }
}
