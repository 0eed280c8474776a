using System.CommandLine;
using System.Globalization;
using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>morsed check: its flags.</summary>
internal static class CheckCommand
{
    public static Command Create(TextWriter output, TextWriter errors)
    {
        var files = new Argument<string[]>("FILE") { Description = "Mesh files, or folders to search for them.", Arity = ArgumentArity.OneOrMore };
        var json = new Option<bool>("--json") { Description = "Print a line of JSON for each file." };
        var weld = new Option<string>("--weld") { Description = "Which vertices are the same. By default STL and glTF are welded, and the rest taken by index.", HelpName = "none|exact|DISTANCE" };
        var expect = new Option<string>("--expect") { Description = "Fail unless the mesh is so.", HelpName = "closed,genus=N,components=N" };
        var limit = new Option<uint?>("--max-diagnostics") { Description = "List at most this many of each code; the counts stay exact. 5, or 1000 with --json.", HelpName = "N" };
        var server = new Option<string>("--server") { Description = "Also open each mesh in this daemon, named by its path as given.", HelpName = "ADDRESS" };
        var name = new Option<string>("--document") { Description = "With --server and one file: another name for it.", HelpName = "NAME" };
        var command = new Command("check", "Report the topology of mesh files. Exits 1 on an error diagnostic, 2 on a bad file.") { files, json, weld, expect, limit, server, name };
        command.SetAction(async parsed =>
        {
            var inputs = Inputs.Find(parsed.GetRequiredValue(files));
            if (parsed.GetValue(name) is not null && (parsed.GetValue(server) is null || inputs.Count != 1))
            {
                throw new UsageException("--document needs --server, and exactly one file.");
            }

            using var channel = parsed.GetValue(server) is { } address ? Connection.Open(address) : null;
            var checker = new FileChecker
            {
                Json = parsed.GetValue(json),
                Weld = parsed.GetValue(weld) is { } rule ? WeldRule.Parse(rule) : null,
                Expectations = ParseExpectations(parsed.GetValue(expect)),
                Limit = (int)Math.Min(int.MaxValue, parsed.GetValue(limit) ?? (parsed.GetValue(json) ? 1000u : 5u)),
                Daemon = channel is null ? null : new(channel),
                DocumentName = parsed.GetValue(name),
            };
            return await Batch.RunAsync(inputs, checker, output, errors);
        });
        return command;
    }

    private static Expectations ParseExpectations(string? text) => (text?.Split(',') ?? []).Aggregate(Expectations.None, (expected, item) =>
    {
        string[] sides = item.ToLowerInvariant().Split('=', StringSplitOptions.TrimEntries);
        uint? number = sides is [_, var value] && uint.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out uint parsed) ? parsed : null;
        return (sides, number) switch
        {
            (["closed"], _) => expected with { Closed = true },
            (["genus", _], not null) when expected.Genus is null => expected with { Genus = number },
            (["components", _], not null) when expected.Components is null => expected with { Components = number },
            _ => throw new UsageException($"--expect takes each of closed, genus=N and components=N at most once, with commas between. It cannot take '{item}'."),
        };
    });
}
