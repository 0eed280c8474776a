namespace MorseDaemon.Topology;

/// <summary>Faces as nodes, linked across edges of degree 2.</summary>
internal readonly struct JoinGraph(CellComplex complex, SheetTable sheets) : ILabelledGraph
{
    public int Label(int node) => sheets.LabelOf(new Face(node));

    public void AddLinks(int node, List<Link> links)
    {
        foreach (var side in complex.Sides(new Face(node)))
        {
            if (complex.Twin(side) is { Exists: true } twin)
            {
                links.Add(new(complex.FaceOf(twin), side, complex.RunSameWay(side, twin)));
            }
        }
    }
}
