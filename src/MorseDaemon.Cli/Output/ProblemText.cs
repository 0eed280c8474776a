using MorseDaemon.Analysis;
using MorseDaemon.Formats;
using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>The list of problems for a person, alike from a file and from a daemon.</summary>
internal static class ProblemText
{
    public static Tone ToneOf(bool? solid) =>
        solid switch
        {
            true => Tone.Good,
            false => Tone.Error,
            null => Tone.Warning,
        };

    /// <param name="flag">The one that lists more places.</param>
    /// <param name="partOf">Gives what goes before a place's message.</param>
    /// <param name="whole">The box of the mesh, if it is known.</param>
    public static Page Problems(
        this Page page,
        IEnumerable<ProblemGroup> groups,
        string flag,
        Func<Problem, string> partOf,
        Box? whole = null
    )
    {
        foreach (var (kind, count, places) in groups)
        {
            page.Line().Line($"  {Printable.Of(kind.Title)}: {count:N0}", ToneOf(kind.Severity));
            page.Line($"    {Printable.Of(kind.Explanation)}", Tone.Quiet);
            foreach (var place in places)
            {
                string at = At(place.Position, place.Box, whole ?? Box.Empty);
                page.Line($"    - {partOf(place)}{Printable.Of(place.Message)}{at}");
            }

            if (count > places.Count)
            {
                page.Line($"    and {count - places.Count:N0} more; {flag} lists them", Tone.Quiet);
            }
        }

        return page;
    }

    private static Tone ToneOf(Severity severity) =>
        severity switch
        {
            Severity.Error => Tone.Error,
            Severity.Warning => Tone.Warning,
            _ => Tone.Plain,
        };
}
