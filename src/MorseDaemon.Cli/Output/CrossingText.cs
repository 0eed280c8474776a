using static MorseDaemon.Cli.Wording;

namespace MorseDaemon.Cli;

/// <summary>A connected group of crossing or touching faces, for a person.</summary>
internal static class CrossingText
{
    private const int FacesShown = 6;

    /// <param name="faces">In the numbers that the reader knows.</param>
    public static string Of(IReadOnlyCollection<uint> faces, long crossing, string? extent)
    {
        string shown = Some(faces, FacesShown);
        if (crossing == 0)
        {
            return $"{Count(faces.Count, "face")} touch without being joined ({shown}), from {extent}.";
        }

        string touching =
            faces.Count > crossing ? $", and {Count(faces.Count - crossing, "more touches", "more touch")}" : "";
        return $"{Count(crossing, "face")} pass through or lie on each other{touching} ({shown}), from {extent}.";
    }
}
