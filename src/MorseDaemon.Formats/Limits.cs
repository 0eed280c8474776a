namespace MorseDaemon.Formats;

/// <summary>The most that a file may hold. docs/formats.md states them.</summary>
internal static class Limits
{
    /// <summary>For vertices, and again for faces.</summary>
    public const int Elements = 400_000_000;

    public const int Corners = 1 << 29;

    public const int LineBytes = 256 << 20;
}
