using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>The areas and sizes of a mesh's sheets and bodies. A body is the sheets that share edges.</summary>
internal sealed class Bodies
{
    private readonly DisjointSets _sets;
    private readonly double[] _sheetAreas;
    private readonly Box[] _sheetBoxes;
    private readonly double[] _areas;
    private readonly Box[] _boxes;

    /// <summary>It takes one pass over the mesh, which must be measurable.</summary>
    public Bodies(AnalysedMesh state)
    {
        var (mesh, complex, topology) = (state.Mesh, state.Mesh.Complex, state.Topology);
        _sets = new(topology.SheetLabelLimit);
        foreach (var edge in state.EdgesWith(Code.NonManifoldEdge))
        {
            foreach (var side in complex.Sides(edge))
            {
                _sets.Join(state.SheetOf(complex.FirstSide(edge)), state.SheetOf(side));
            }
        }

        _sheetAreas = new double[topology.SheetLabelLimit];
        _sheetBoxes = [.. Enumerable.Repeat(Box.Empty, _sheetAreas.Length)];
        foreach (var face in complex.Cells)
        {
            int label = topology.SheetOf(face);
            _sheetAreas[label] += mesh.NormalOf(face).Norm;
            foreach (var side in complex.Sides(face))
            {
                _sheetBoxes[label] = _sheetBoxes[label].With(mesh.At(complex.Tail(side)));
            }
        }

        _areas = new double[_sheetAreas.Length];
        _boxes = [.. _sheetBoxes];
        foreach (int label in topology.SheetLabels)
        {
            _areas[Of(label)] += _sheetAreas[label];
            _boxes[Of(label)] = _boxes[Of(label)].With(_sheetBoxes[label].Min).With(_sheetBoxes[label].Max);
        }
    }

    /// <summary>The label of one sheet, which stands for the body of this one.</summary>
    public int Of(int sheet) => _sets.Find(sheet);

    public double AreaOfSheet(int sheet) => _sheetAreas[sheet];

    public double AreaOfBody(int sheet) => _areas[Of(sheet)];

    public Box BoxOfSheet(int sheet) => _sheetBoxes[sheet];

    /// <summary>The diagonal of its box.</summary>
    public double SizeOfBody(int sheet) => _boxes[Of(sheet)].DiagonalTimes(1);

    public double ResolutionAt(int sheet) => Sounding.Resolution(SizeOfBody(sheet));
}
