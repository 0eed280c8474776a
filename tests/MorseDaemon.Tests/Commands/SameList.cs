using System.Text.Json.Nodes;

namespace MorseDaemon.Tests;

/// <summary>Holds the list that morsed check makes by itself against that of a daemon which was sent the file.</summary>
internal static class SameList
{
    /// <returns>The JSON of the check.</returns>
    public static async Task<JsonNode> AssertAsync(TestDaemon daemon, string path)
    {
        string[] flags = ["--json", "--server", daemon.Daemon.Address];
        var check = Assert.Single((await Morsed.RunAsync(["check", path, "--each-part", .. flags])).Json);
        string[] names = check["partDocuments"] is JsonArray parts ? [.. parts.GetValues<string>()] : [path];

        var asked = Assert.Single(
            (await Morsed.RunAsync(["query", names[0], "problems", .. names[1..], .. flags])).Json
        );

        Assert.Equal((string?)check["verdict"], (string?)asked["verdict"]!["text"]);
        Assert.Equal(Lines(check["problems"]!), Lines(asked["kinds"]!));
        return check;
    }

    private static IEnumerable<string> Lines(JsonNode kinds) =>
        kinds
            .AsArray()
            .SelectMany(kind =>
                kind!["places"]!.AsArray().Select(PlaceLine).Prepend($"{kind["kind"]} {kind["title"]} {kind["count"]}")
            );

    private static string PlaceLine(JsonNode? place) =>
        $"{place!["message"]} {place["position"]?.ToJsonString()} {place["value"]}";
}
