using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>What there is to say about one file, and the exit status that it calls for.</summary>
internal sealed record Outcome(int Status, Page Page)
{
    /// <summary>Null if that is not known.</summary>
    public bool? Solid { get; init; }

    /// <param name="cause">Safe to print.</param>
    public static Outcome OfError(string path, string cause, bool json)
    {
        string line = !json
            ? $"{Printable.Of(path)}: {cause}"
            : JsonLine.Of(fields =>
            {
                fields.WriteString("file", path);
                fields.WriteString("error", cause);
            });
        return new(ExitCode.BadInput, new Page().Line(line, Tone.Error));
    }
}
