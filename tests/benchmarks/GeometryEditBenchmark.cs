namespace MorseDaemon.Benchmarks;

/// <summary>Edits of documents with geometry, beside CGAL searching the mesh again.</summary>
internal static class GeometryEditBenchmark
{
    private const int BrushVertices = 1000;

    public static async Task RunAsync()
    {
        GeometryBenchmark.WarmUp();
        var torus = Specimens.Torus(1_000_000) with { Geometry = true };
        double again = await Peers.CgalContactsAsync(torus, 0, runs: 3);
        Table.Head(
            "in the engine, median µs",
            "move a vertex",
            "CGAL on the torus ÷ this",
            "delete a face",
            "put it back",
            "brush stroke",
            "CGAL on the torus ÷ this"
        );
        Measure("1M torus", torus, again, judged: true);
        Measure("1M plate", Solids.Plate(1_000_000), again, judged: false);
        Measure("100,000 cubes", Solids.Cubes(1_200_000), again, judged: true);
        Measure("100,000 cavities", Solids.Foam(1_200_000), again, judged: false);

        var document = Specimens.Open(torus);
        var all = new Edit
        {
            MoveVertices =
            [
                .. torus.Positions.ToArray().Select((point, id) => new PlacedVertex((uint)id, point * 1.5)),
            ],
        };
        double moving = Timing.MedianOf(5, () => document.Apply(all));
        double opening = Timing.MedianOf(5, () => Specimens.Open(torus));
        Console.WriteLine(
            $"\nMoving every vertex of the torus: {moving:N0} ms; ÷ opening it: {Table.AtMost(moving / opening, 1)}."
        );
        await RoundTripsAsync(torus);
    }

    private static void Measure(string name, Mesh mesh, double again, bool judged)
    {
        var document = Specimens.Open(mesh with { Geometry = true });
        var hand = new Hand(mesh);
        double move = LaterHalf(20_000, () => Time(hand.Nudge()));
        double stroke = LaterHalf(100, () => Time(hand.Stroke()));
        var trips = Enumerable
            .Range(0, 10_000)
            .Select(_ => hand.DeleteAndRestore())
            .Select(edits => (Delete: Time(edits.Delete), Restore: Time(edits.Restore)))
            .ToList();
        Table.Agree(true, document.Latest.Summary.Geometry!.Solid, $"{name} after the edits");
        Table.Row(
            name,
            1000 * move,
            Table.AtLeast(again / move, judged ? 20_000 : 0),
            1000 * trips.Select(trip => trip.Delete).Median(),
            1000 * trips.Select(trip => trip.Restore).Median(),
            1000 * stroke,
            Table.AtLeast(again / stroke, judged ? 100 : 0)
        );

        double Time(Edit edit) => Timing.Of(() => document.Apply(edit));
    }

    private static double LaterHalf(int runs, Func<double> time) =>
        Enumerable.Range(0, runs).Select(_ => time()).ToList().Skip(runs / 2).Median();

    private static async Task RoundTripsAsync(Mesh torus)
    {
        using var daemon = new RunningDaemon();
        (string Name, Mesh Mesh)[] meshes =
        [
            ("10k torus", Specimens.Torus(10_000)),
            ("1M torus", torus),
            ("100,000 cubes", Solids.Cubes(1_200_000)),
        ];
        var subjects = new List<(string Name, RemoteDocument Document, Hand Hand, List<double> Times)>();
        foreach (var (name, mesh) in meshes)
        {
            subjects.Add((name, await daemon.OpenAsync(name, mesh with { Geometry = true }), new(mesh), []));
        }

        const int Rounds = 10_000;
        for (int round = 0; round < Rounds; round++)
        {
            foreach (var subject in subjects)
            {
                subject.Times.Add(await subject.Document.TimeAsync(subject.Hand.Nudge()));
            }
        }

        Table.Head("round trip of a moved vertex", "median µs", "÷ 10k");
        double small = subjects[0].Times.Skip(Rounds / 2).Median();
        foreach (var (name, document, _, times) in subjects)
        {
            Table.Agree(true, document.Report.Geometry.Solid, name);
            double median = times.Skip(Rounds / 2).Median();
            Table.Row(name, 1000 * median, Table.AtMost(median / small, 1.5));
        }
    }

    /// <summary>Moves vertices at random places by a small part of an edge, which leaves a solid sound.</summary>
    private sealed class Hand(Mesh mesh)
    {
        private readonly Random _random = new(1);
        private readonly double _reach =
            (mesh.Positions.Span[(int)mesh.Corners.Span[0]] - mesh.Positions.Span[(int)mesh.Corners.Span[1]]).Length
            / 40;

        public Edit Nudge() => new() { MoveVertices = [Nudged(_random.Next(mesh.VertexCount))] };

        /// <summary>The vertices nearest to one.</summary>
        public Edit Stroke()
        {
            var points = mesh.Positions.Span;
            var centre = points[_random.Next(points.Length)];
            var nearest = new PriorityQueue<int, double>();
            for (int vertex = 0; vertex < points.Length; vertex++)
            {
                double closeness = -(points[vertex] - centre).Dot(points[vertex] - centre);
                if (vertex < BrushVertices)
                {
                    nearest.Enqueue(vertex, closeness);
                }
                else
                {
                    nearest.EnqueueDequeue(vertex, closeness);
                }
            }

            return new()
            {
                MoveVertices = [.. nearest.UnorderedItems.Select(item => item.Element).Order().Select(Nudged)],
            };
        }

        public (Edit Delete, Edit Restore) DeleteAndRestore()
        {
            int face = _random.Next(mesh.FaceSizes.Length);
            return (
                new() { RemoveFaces = [(uint)face] },
                new() { AddFaces = [new((uint)face, mesh.Corners.Slice(3 * face, 3))] }
            );
        }

        private PlacedVertex Nudged(int vertex) =>
            new(
                (uint)vertex,
                mesh.Positions.Span[vertex]
                    + (new Point(_random.NextDouble(), _random.NextDouble(), _random.NextDouble()) * _reach)
            );
    }
}
