using Google.Protobuf;
using MorseDaemon.Analysis;
using MorseDaemon.Topology;

namespace MorseDaemon.Server;

/// <summary>The answers to queries, to the wire. What can be large becomes a sequence of parts.</summary>
internal static class QueryMapping
{
    private const int LongBits = 63;
    private const int BigTermsPerResponse = 256;

    public static Element FromWire(this V1.Cell? cell) =>
        cell?.CellCase switch
        {
            V1.Cell.CellOneofCase.Vertex => Element.Vertex(cell.Vertex),
            V1.Cell.CellOneofCase.Edge => Element.Edge(new(cell.Edge.A, cell.Edge.B)),
            V1.Cell.CellOneofCase.Face => Element.Face(cell.Face),
            _ => throw Refusal.Malformed("The request names no vertex, edge or face."),
        };

    public static V1.Edge ToWire(this EdgeId edge) => new() { A = edge.A, B = edge.B };

    public static V1.Cell ToWire(this Element cell) =>
        cell switch
        {
            { VertexId: { } vertex } => new() { Vertex = vertex },
            { FaceId: { } face } => new() { Face = face },
            _ => new() { Edge = cell.EdgeId!.Value.ToWire() },
        };

    public static V1.AbelianGroup ToWire(this AbelianGroup group) =>
        new()
        {
            Base = group.Base,
            Rank = (uint)group.Rank,
            Torsion = group.Torsion.ToWire(),
            Text = $"{group}",
        };

    public static V1.Loop ToWire(this EdgeLoop loop) =>
        new()
        {
            Vertices = { loop.Vertices },
            Length = loop.Length,
            Box = loop.Box.ToWire(),
            Kind = $"{loop.Kind}".ToLowerInvariant(),
        };

    public static V1.Piece ToWire(this Piece piece)
    {
        var wire = new V1.Piece
        {
            Id = piece.Id,
            Component = piece.Component,
            Vertices = (uint)piece.Cells.D0,
            Edges = (uint)piece.Cells.D1,
            Faces = (uint)piece.Cells.D2,
            Euler = piece.Euler,
            Sheets = (uint)piece.Sheets,
            Genus = (uint)piece.Genus,
            Crosscaps = (uint)piece.Crosscaps,
            BoundaryLoops = (uint)piece.BoundaryLoops,
            Box = piece.Box.ToWire(),
            Name = piece.Name ?? "",
        };
        if (piece.Shell is { } shell)
        {
            wire.Volume = shell.Volume;
            wire.Depth = shell.Depth;
        }

        if (piece.EnclosedBy is { } encloser)
        {
            wire.EnclosedBy = encloser;
        }

        return wire;
    }

    public static IEnumerable<V1.Crossing> ToWire(this Analysis.Crossing group)
    {
        for (int first = 0; first < Math.Max(group.Faces.Length, group.Curve.Count); first += Rows.PerResponse)
        {
            yield return new()
            {
                Faces = Rows.Pack<uint>([.. group.Faces.Skip(first).Take(Rows.PerResponse)]),
                Curve = Rows.Pack<Point>([
                    .. group
                        .Curve.Skip(first)
                        .Take(Rows.PerResponse)
                        .SelectMany(segment => new[] { segment.From, segment.To }),
                ]),
                CrossingFaces = (uint)group.CrossingFaces,
                Position = group.Position.ToWire(),
                Box = group.Box.ToWire(),
                Continued = first > 0,
            };
        }
    }

    public static IEnumerable<V1.Cells> ToWire(this Cells cells) =>
        Rows.Chunks(cells.Vertices)
            .Select(rows => new V1.Cells { Vertices = rows })
            .Concat(Rows.Chunks(cells.Edges).Select(rows => new V1.Cells { Edges = rows }))
            .Concat(Rows.Chunks(cells.Faces).Select(rows => new V1.Cells { Faces = rows }));

    public static IEnumerable<V1.Gradient> ToWire(this Matching matching) =>
        Rows.Chunks(matching.VertexPairs)
            .Select(rows => new V1.Gradient { VertexPairs = rows })
            .Concat(Rows.Chunks(matching.FacePairs).Select(rows => new V1.Gradient { FacePairs = rows }))
            .Concat(matching.Critical.ToWire().Select(cells => new V1.Gradient { Critical = cells }));

    public static IEnumerable<V1.GetMorseFunctionResponse> ToWire(this CellValues values) =>
        Rows.Chunks(values.Vertices)
            .Select(rows => new V1.GetMorseFunctionResponse { Vertices = rows })
            .Concat(Rows.Chunks(values.Edges).Select(rows => new V1.GetMorseFunctionResponse { Edges = rows }))
            .Concat(Rows.Chunks(values.Faces).Select(rows => new V1.GetMorseFunctionResponse { Faces = rows }));

    /// <param name="packed">Whether the cancellations go as rows, and not as a message each.</param>
    public static IEnumerable<V1.OptimizeGradientResponse> ToWire(this Optimisation optimisation, bool packed)
    {
        var (start, steps, result, optimal) = optimisation;
        var stepParts = packed
            ? Rows.Chunks(steps).Select(rows => new V1.OptimizeGradientResponse { CancellationRows = rows })
            : Rows.Batches(
                    steps.Select(step => new V1.Cancellation { Edge = step.Edge.ToWire(), Cell = step.Cell.ToWire() })
                )
                .Select(batch => new V1.OptimizeGradientResponse { Cancellations = { batch } });
        return start
            .ToWire()
            .Select(part => new V1.OptimizeGradientResponse { Start = part })
            .Concat(stepParts)
            .Concat(result.ToWire().Select(part => new V1.OptimizeGradientResponse { Result = part }))
            .Append(new() { Optimal = optimal });
    }

    public static IEnumerable<V1.Generator> ToWire(this Cycle cycle)
    {
        bool big = Array.Exists(cycle.Times, times => times.GetBitLength() > LongBits);
        int step = big ? BigTermsPerResponse : Rows.PerResponse;
        int idsEach = cycle.Dimension == 1 ? 2 : 1;
        for (int first = 0; first < cycle.Times.Length; first += step)
        {
            var times = cycle.Times[first..Math.Min(cycle.Times.Length, first + step)];
            var ids = Rows.Pack<uint>(cycle.Ids.AsSpan(idsEach * first, idsEach * times.Length));
            yield return new()
            {
                Dimension = (uint)cycle.Dimension,
                Order = $"{cycle.Order}",
                Continued = first > 0,
                Cells = cycle.Dimension == 1 ? new() { Edges = ids } : new() { Faces = ids },
                Coefficients = Rows.Pack<long>(big ? [] : Array.ConvertAll(times, each => (long)each)),
                BigCoefficients = { big ? times.Select(each => $"{each}") : [] },
            };
        }
    }

    /// <summary>A part from <see cref="MeshExport.Parts"/>.</summary>
    public static V1.MeshChunk ToWire(this Mesh part)
    {
        var chunk = new V1.MeshChunk
        {
            VertexIds = Rows.Pack(part.VertexIds.Span),
            FaceIds = Rows.Pack(part.FaceIds.Span),
            Corners = Rows.Pack(part.Corners.Span),
            Edges = Rows.Pack(part.Edges.Span),
        };
        if (!part.Positions.IsEmpty)
        {
            chunk.PositionsF64 = Rows.Pack(part.Positions.Span);
        }

        if (!part.FaceSizes.IsEmpty)
        {
            chunk.FaceSizes = Rows.Pack(part.FaceSizes.Span);
        }

        return chunk;
    }

    public static V1.Box? ToWire(this Box box) =>
        box.IsEmpty ? null : new() { Min = box.Min.ToWire(), Max = box.Max.ToWire() };
}
