using System.CommandLine;
using System.Globalization;
using Google.Protobuf;
using MorseDaemon.Client;
using MorseDaemon.V1;

namespace MorseDaemon.Cli;

/// <summary>morsed query DOCUMENT QUESTION: a subcommand for each query.</summary>
internal sealed class QueryCommand
{
    private readonly Argument<string> _document = new("DOCUMENT");
    private readonly Option<bool> _json = new("--json")
    {
        Description = "Print the answer as a line of JSON.",
        Recursive = true,
    };
    private readonly Option<ulong> _revision = new("--revision")
    {
        Description = "Fail unless the document is at this revision.",
        HelpName = "N",
        Recursive = true,
    };
    private readonly Option<string> _timeout = new("--timeout")
    {
        Description = "Give up after this long, such as 30s.",
        HelpName = "TIME",
        Recursive = true,
    };
    private readonly Command _command;
    private readonly ServerFlags _server;
    private readonly TextWriter _output;

    private QueryCommand(TextWriter output)
    {
        _command = new("query", "Ask a daemon about one of its documents.") { _document, _json, _revision, _timeout };
        _server = new(_command);
        _output = output;
    }

    public static Command Create(TextWriter output)
    {
        var query = new QueryCommand(output);
        query.AddProblems();
        query.AddHomology();
        query.AddMorse();
        query.AddPlaces();
        return query._command;
    }

    private static T With<T>(T request, uint? component)
        where T : IMessage
    {
        if (component is not null)
        {
            request.Descriptor.Fields["component"].Accessor.SetValue(request, component);
        }

        return request;
    }

    private static Cell ParseCell(string text)
    {
        string[] parts = text.Split(':', '-', '=');
        var numbers = parts[1..].Select(part => uint.TryParse(part, out uint id) ? id : (uint?)null).ToArray();
        return (parts, numbers) switch
        {
            (["vertex", ..], [{ } id]) => new() { Vertex = id },
            (["face", ..], [{ } id]) => new() { Face = id },
            (["edge", ..], [{ } a, { } b]) => new()
            {
                Edge = new() { A = a, B = b },
            },
            _ => throw new UsageException($"'{text}' is not a cell. Write vertex:7, edge:3-7 or face:12."),
        };
    }

    private static V1.Point ParseDirection(string text)
    {
        string spelt = text.ToLowerInvariant() switch
        {
            "x" => "1,0,0",
            "y" => "0,1,0",
            "z" => "0,0,1",
            _ => text,
        };
        var numbers = spelt
            .Split(',')
            .Select(part =>
                double.TryParse(part, CultureInfo.InvariantCulture, out double value) ? value : (double?)null
            )
            .ToArray();
        return numbers is [{ } x, { } y, { } z]
            ? new()
            {
                X = x,
                Y = y,
                Z = z,
            }
            : throw new UsageException($"--height takes x, y, z or a direction such as 1,0,0.5, not '{text}'.");
    }

    private void AddProblems()
    {
        var places = new Option<uint?>("--places")
        {
            Description = "List at most this many of each kind; the counts stay exact. 5, or 1000 with --json.",
            HelpName = "N",
        };
        var handles = new Option<uint>("--handles") { Description = "Also list this many handles.", HelpName = "N" };
        var others = new Argument<string[]>("PART") { Description = "More documents, as the other parts of one file." };
        Add(new("problems", "The verdict and the problems, as check lists them.") { places, handles, others }, call =>
            call.Mesh.GetProblemsAsync(
                new()
                {
                    Stamp = call.Stamp,
                    Places = call.Value(places) ?? (call.Value(_json) ? 1000u : 5u),
                    Handles = call.Value(handles),
                    OtherParts = { call.Parsed.GetValue(others) ?? [] },
                },
                call.Cancellation
            )
        );
    }

    private void AddHomology()
    {
        var component = new Option<uint?>("--component")
        {
            Description = "Only the component of this vertex.",
            HelpName = "VERTEX",
        };
        var coefficients = new Option<string>("--coefficients")
        {
            Description = "Such as Z/2, Z^2+Z/4, Q, R or Q/Z.",
            HelpName = "GROUP",
            DefaultValueFactory = _ => "Z",
        };
        foreach (string name in new[] { "homology", "cohomology" })
        {
            Add(new(name, $"The three {name} groups.") { coefficients, component }, call => call.Mesh.GetHomologyAsync(
                    With(
                        new GetHomologyRequest
                        {
                            Stamp = call.Stamp,
                            Coefficients = call.Value(coefficients),
                            Cohomology = name != "homology",
                        },
                        call.Value(component)
                    ),
                    call.Cancellation
                ));
        }

        var dimension = new Option<uint>("--dimension")
        {
            Description = "Only those of H1 or of H2.",
            HelpName = "1|2",
        };
        var torsion = new Option<bool>("--torsion") { Description = "Only those of finite order." };
        Add(new("generators", "Cycles for a basis of H1 and H2.") { dimension, torsion, component }, call =>
            call.Mesh.GetGeneratorsAsync(
                With(
                    new GetGeneratorsRequest
                    {
                        Stamp = call.Stamp,
                        Dimension = call.Value(dimension),
                        TorsionOnly = call.Value(torsion),
                    },
                    call.Value(component)
                ),
                call.Cancellation
            )
        );
        Add(new("morse-complex", "The critical cells and their boundary matrix.") { component }, call =>
            call.Mesh.GetMorseComplexAsync(
                With(new GetMorseComplexRequest { Stamp = call.Stamp }, call.Value(component)),
                call.Cancellation
            )
        );
        Add(new("pieces", "The tables of components and sheets."), call =>
            call.Mesh.GetPiecesAsync(new() { Stamp = call.Stamp }, call.Cancellation)
        );
    }

    private void AddMorse()
    {
        Add(new("gradient", "The pairs and critical cells."), call =>
            call.Mesh.GetGradientAsync(new() { Stamp = call.Stamp }, call.Cancellation)
        );
        Add(new("morse-function", "A value on every cell that agrees with the gradient."), call =>
            call.Mesh.GetMorseFunctionAsync(new() { Stamp = call.Stamp }, call.Cancellation)
        );

        var pruned = new Option<bool>("--pruned")
        {
            Description = "Leave out the branches that lead nowhere, as for UV seams.",
        };
        Add(new("frame", "The expansion frame, a cut graph.") { pruned }, call =>
            call.Mesh.GetFrameAsync(new() { Stamp = call.Stamp, Pruned = call.Value(pruned) }, call.Cancellation)
        );

        var cell = new Argument<string>("CELL") { Description = "vertex:7, edge:3-7 or face:12." };
        Add(new("path", "The gradient path from a cell.") { cell }, call =>
            call.Mesh.GetPathAsync(
                new() { Stamp = call.Stamp, Start = ParseCell(call.Parsed.GetRequiredValue(cell)) },
                call.Cancellation
            )
        );

        var height = new Option<string>("--height")
        {
            Description = "Start from the lower-star gradient of the height along this direction.",
            HelpName = "x|y|z|X,Y,Z",
        };
        var from = new Option<string>("--from")
        {
            Description =
                "Start from a JSON file with vertexPairs and facePairs, or with field as [vertex, value] rows.",
            HelpName = "FILE",
        };
        Add(new("optimize", "Improve a gradient by cancellations alone.") { height, from }, call =>
        {
            var request = call.Value(from) is { } path ? GradientFile.Read(path) : new();
            request.Stamp = call.Stamp;
            request.Direction = call.Value(height) is { } up ? ParseDirection(up) : null;
            return call.Mesh.OptimizeGradientAsync(request, call.Cancellation);
        });
    }

    private void AddPlaces()
    {
        var count = new Option<uint>("--count")
        {
            Description = "The most of each kind.",
            HelpName = "N",
            DefaultValueFactory = _ => 20,
        };
        var kinds = new Option<bool>("--kinds")
        {
            Description = "On a solid, tell bridges from tunnels, as for a document with geometry.",
        };
        Add(new("loops", "Short loops round handles and along twists, and the rims of holes.") { count, kinds }, call =>
            call.Mesh.GetLoopsAsync(
                new()
                {
                    Stamp = call.Stamp,
                    Handles = call.Value(count),
                    Twists = call.Value(count),
                    Holes = call.Value(count),
                    Kinds = call.Value(kinds),
                },
                call.Cancellation
            )
        );
        var widest = new Option<double?>("--widest") { Description = "The widest crack.", HelpName = "DISTANCE" };
        Add(new("gaps", "Cracks, T-junctions, holes, fins and borders.") { widest }, call =>
        {
            var request = new GetGapsRequest { Stamp = call.Stamp };
            if (call.Value(widest) is { } width)
            {
                request.Widest = width;
            }

            return call.Mesh.GetGapsAsync(request, call.Cancellation);
        });
        var groups = new Option<uint>("--count") { Description = "The most groups. All if not given.", HelpName = "N" };
        Add(new("crossings", "Where faces cross or touch, by connected group.") { groups }, call =>
            call.Mesh.GetCrossingsAsync(new() { Stamp = call.Stamp, Limit = call.Value(groups) }, call.Cancellation)
        );
        Add(new("flipped-faces", "The fewest faces whose flip makes the winding consistent."), call =>
            call.Mesh.GetFlippedFacesAsync(new() { Stamp = call.Stamp }, call.Cancellation)
        );
        Add(new("report", "The latest report."), call => Task.FromResult(call.Report));

        var codes = new Argument<string[]>("CODE") { Description = "Only these codes." };
        Add(new("diagnostics", "The diagnostics that hold.") { codes }, async call =>
        {
            var found = await call.Mesh.DiagnosticsAsync(call.Parsed.GetValue(codes), call.Cancellation).ToListAsync();
            return (await call.Mesh.RefreshAsync(call.Cancellation)).Revision == call.Report.Revision
                ? new ListDiagnosticsResponse
                {
                    Epoch = call.Report.Epoch,
                    Revision = call.Report.Revision,
                    Diagnostics = { found },
                }
                : throw new UsageException("The document changed while its diagnostics were read. Ask again.");
        });
    }

    private void Add<T>(Command question, Func<Call, Task<T>> ask)
        where T : IMessage
    {
        _command.Add(question);
        question.SetAction(async parsed =>
        {
            using var timeout = new CancellationTokenSource(TimeLimit(parsed));
            using var client = _server.Connect(parsed);
            using var mesh = await client.AttachAsync(parsed.GetRequiredValue(_document), timeout.Token);
            ulong revision = parsed.GetValue(_revision);
            if (revision != 0 && revision != mesh.Report.Revision)
            {
                throw new UsageException($"The document is at revision {mesh.Report.Revision}, not {revision}.");
            }

            var answer = await ask(new(parsed, mesh, mesh.Report, new() { Revision = revision }, timeout.Token));
            if (parsed.GetValue(_json))
            {
                await _output.WriteLineAsync(AnswerJson.Of(answer));
                return;
            }

            string? verdict = answer is Report report
                ? await ProblemAnswer.VerdictAsync(mesh, report, timeout.Token)
                : null;
            AnswerText.Of(answer, question.Name, verdict).WriteTo(_output);
        });
    }

    /// <summary>0 means none, as for the daemon's times. So does one that is too long for a timer.</summary>
    private TimeSpan TimeLimit(ParseResult parsed) =>
        Quantities.Time(parsed.GetValue(_timeout) ?? "0", _timeout.Name) is { Ticks: > 0, Days: < 40 } time
            ? time
            : Timeout.InfiniteTimeSpan;

    private sealed record Call(
        ParseResult Parsed,
        RemoteMesh Mesh,
        Report Report,
        Stamp Stamp,
        CancellationToken Cancellation
    )
    {
        public TValue Value<TValue>(Option<TValue> option) => Parsed.GetValue(option)!;
    }
}
