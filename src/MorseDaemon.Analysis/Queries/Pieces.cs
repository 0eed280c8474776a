using System.Runtime.InteropServices;
using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>A component, or a sheet as it is when cut open.</summary>
/// <param name="Id">A component's lowest vertex id, or a sheet's lowest face id.</param>
/// <param name="Component">The id of the component that it is, or is in.</param>
/// <param name="Name">What the surface is called, if it is one that has a name.</param>
public sealed record Piece(
    uint Id,
    uint Component,
    ByDimension Cells,
    int Sheets,
    int Genus,
    int Crosscaps,
    int BoundaryLoops,
    Box Box,
    string? Name
)
{
    public int Euler => Cells.D0 - Cells.D1 + Cells.D2;

    /// <summary>For a sheet of a document with geometry, if it is a shell.</summary>
    public Shell? Shell { get; init; }

    /// <summary>The id of the smallest shell that winds round this shell.</summary>
    public uint? EnclosedBy { get; init; }
}

/// <summary>The tables of components and sheets, each with the most faces first.</summary>
public static class Pieces
{
    public static List<Piece> Sheets(this Snapshot snapshot, CancellationToken cancellation) =>
        Sheets(snapshot, new(snapshot.Mesh), cancellation);

    public static (List<Piece> Components, List<Piece> Sheets) Tables(
        this Snapshot snapshot,
        CancellationToken cancellation
    )
    {
        var labels = new ComponentLabels(snapshot.Mesh);
        var sheets = Sheets(snapshot, labels, cancellation);
        return (Components(snapshot.Mesh, labels, sheets), sheets);
    }

    private static List<Piece> Sheets(Snapshot snapshot, ComponentLabels components, CancellationToken cancellation)
    {
        var state = snapshot.State(cancellation);
        var sheets = state.Topology.SheetLabels.Zip(SheetsIn(state, components)).ToDictionary();
        if (
            snapshot.Report.Summary.Geometry is { Incomplete: false }
            && snapshot.Geometry(cancellation) is { HasFindings: true } geometry
        )
        {
            var enclosers = geometry.Enclosers(cancellation);
            foreach (int label in geometry.Shells)
            {
                uint? encloser = enclosers.TryGetValue(label, out int other) ? sheets[other].Id : null;
                sheets[label] = sheets[label] with { Shell = geometry.ShellOf(label), EnclosedBy = encloser };
            }
        }

        return Sorted(sheets.Values);
    }

    private static List<Piece> Components(LiveMesh mesh, ComponentLabels labels, List<Piece> sheets)
    {
        var complex = mesh.Complex;
        var tallies = new Dictionary<uint, Tally>();
        var tallyOf = new Tally[complex.VertexLimit];
        foreach (var vertex in complex.LiveVertices)
        {
            var tally = CollectionsMarshal.GetValueRefOrAddDefault(tallies, labels[vertex], out _) ??= new();
            tallyOf[vertex] = tally;
            tally.Vertices++;
            tally.Box = tally.Box.With(mesh.PositionOf(vertex));
        }

        for (var edge = new Edge(0); edge < complex.EdgeLimit; edge = new(edge + 1))
        {
            if (complex.IsLive(edge))
            {
                var tally = tallyOf[complex.Ends(edge).From];
                tally.Edges++;
                tally.Sound &= complex.Degree(edge) is 1 or 2;
            }
        }

        sheets.ForEach(sheet => tallies[sheet.Component].Add(sheet));
        return Sorted(tallies.Select(pair => pair.Value.ToPiece(pair.Key)));
    }

    private static List<Piece> Sorted(IEnumerable<Piece> pieces) =>
        [.. pieces.OrderBy(piece => ((long)-piece.Cells.D2 << 32) + piece.Id)];

    private static IEnumerable<Piece> SheetsIn(AnalysedMesh state, ComponentLabels components)
    {
        var (mesh, complex, topology) = (state.Mesh, state.Mesh.Complex, state.Topology);
        var found = new (uint Id, Box Box)[topology.SheetLabels.LastOrDefault() + 1];
        Array.Fill(found, (uint.MaxValue, Box.Empty));
        foreach (var face in complex.Cells)
        {
            ref var sheet = ref found[topology.SheetOf(face)];
            sheet.Id = Math.Min(sheet.Id, mesh.IdOf(face));
            var box = sheet.Box;
            foreach (var side in complex.Sides(face))
            {
                var corner = complex.Tail(side);
                box = mesh.Positions.Has(corner) ? box.With(mesh.Positions[corner]) : box;
            }

            sheet.Box = box;
        }

        return topology.SheetLabels.Select(PieceOf);

        Piece PieceOf(int label)
        {
            var sheet = topology.Sheet(label);
            return new(
                found[label].Id,
                components[complex.Tail(complex.FirstSide(sheet.Anchor))],
                new(sheet.Fans, sheet.Edges, sheet.Faces),
                1,
                sheet.Genus,
                sheet.Crosscaps,
                sheet.Rims,
                found[label].Box,
                NameOf(sheet)
            );
        }
    }

    private static string? NameOf(Sheet sheet) =>
        (sheet.Genus, sheet.Crosscaps, sheet.Rims) switch
        {
            (0, 0, 0) => "sphere",
            (0, 0, 1) => "disc",
            (0, 0, 2) => "annulus",
            (1, 0, 0) => "torus",
            (0, 1, 0) => "projective plane",
            (0, 1, 1) => "Möbius strip",
            (0, 2, 0) => "Klein bottle",
            _ => null,
        };

    private sealed class Tally
    {
        private int _faces;
        private int _sheets;
        private int _genus;
        private int _crosscaps;
        private int _rims;
        private Piece? _lastSheet;

        public int Vertices { get; set; }

        public int Edges { get; set; }

        /// <summary>Whether every edge has degree 1 or 2.</summary>
        public bool Sound { get; set; } = true;

        public Box Box { get; set; } = Box.Empty;

        public void Add(Piece sheet)
        {
            _faces += sheet.Cells.D2;
            _sheets++;
            _genus += sheet.Genus;
            _crosscaps += sheet.Crosscaps;
            _rims += sheet.BoundaryLoops;
            _lastSheet = sheet;
        }

        public Piece ToPiece(uint id)
        {
            var cells = new ByDimension(Vertices, Edges, _faces);
            bool isSurface = _sheets == 1 && _lastSheet!.Cells == cells && Sound;
            return new(id, id, cells, _sheets, _genus, _crosscaps, _rims, Box, isSurface ? _lastSheet!.Name : null);
        }
    }
}
