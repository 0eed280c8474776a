namespace MorseDaemon.Topology;

// Copying. An edit calls Keep before it writes to a cell's records, for the copies that are being made meanwhile.
public sealed partial class CellComplex
{
    private readonly WriteLog<int> _firstArcLog = new();
    private readonly WriteLog<ArcRecord> _arcLog = new();
    private readonly WriteLog<EdgeRecord> _edgeLog = new();
    private readonly WriteLog<FaceRecord> _faceLog = new();
    private readonly WriteLog<SideRecord> _sideLog = new();
    private readonly WriteLog<CellState> _vertexStateLog = new();
    private readonly WriteLog<CellState> _edgeStateLog = new();
    private readonly WriteLog<CellState> _faceStateLog = new();

    /// <summary>A copy with the same slots, begun between edits.</summary>
    public CellComplex(CellComplex other, LateCopy? late)
    {
        VertexCount = other.VertexCount;
        EdgeCount = other.EdgeCount;
        FaceCount = other.FaceCount;
        _vertexSlots = other._vertexSlots.Copy();
        _edgeSlots = other._edgeSlots.Copy();
        _faceSlots = other._faceSlots.Copy();
        _sideRuns = other._sideRuns.Copy();
        _vertexState = other._vertexStateLog.Copy(other._vertexState, late);
        _edgeState = other._edgeStateLog.Copy(other._edgeState, late);
        _faceState = other._faceStateLog.Copy(other._faceState, late);
        _firstArc = other._firstArcLog.Copy(other._firstArc, late);
        _arcs = other._arcLog.Copy(other._arcs, late);
        _edges = other._edgeLog.Copy(other._edges, late);
        _faces = other._faceLog.Copy(other._faces, late);
        _sides = other._sideLog.Copy(other._sides, late);
    }

    private void Keep(Vertex vertex)
    {
        _firstArcLog.Keep(vertex);
        _vertexStateLog.Keep(vertex);
    }

    private void Keep(Edge edge)
    {
        _edgeLog.Keep(edge);
        _edgeStateLog.Keep(edge);
        _arcLog.Keep(2 * edge);
        _arcLog.Keep((2 * edge) + 1);
    }

    private void Keep(Face face)
    {
        _faceLog.Keep(face);
        _faceStateLog.Keep(face);
    }

    /// <summary>The sides that a new side of the edge, or the loss of one, may link anew.</summary>
    private void KeepRing(Edge edge)
    {
        if (_sideLog.IsFollowed)
        {
            foreach (var side in Sides(edge))
            {
                _sideLog.Keep(side);
            }
        }
    }
}
