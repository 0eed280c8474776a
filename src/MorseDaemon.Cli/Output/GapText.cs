using System.Globalization;
using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>Gaps for a person. Kinds are named as in the protocol.</summary>
internal static class GapText
{
    /// <param name="edge">The ends of its first edge.</param>
    /// <param name="vertex">A T-junction's.</param>
    public static string Of(string kind, int edges, (uint A, uint B) edge, double width, uint? vertex)
    {
        string measured = width.ToString("G3", CultureInfo.InvariantCulture);
        string rim = $"{Count(edges, "open edge")}, through vertex {edge.A}";
        return kind switch
        {
            "crack" => $"A crack {measured} wide, with {rim}.",
            "t-junction" => $"A T-junction: vertex {vertex} lies {(width == 0 ? "on" : $"{measured} from")} "
                + $"edge {edge.A}-{edge.B}.",
            _ => $"A {kind} with {rim}.",
        };
    }
}
