namespace MorseDaemon.Formats;

/// <summary>The file that a mesh was read from, where it can be read again, as a pipe cannot.</summary>
/// <param name="Format">Of its content, once that is unpacked.</param>
internal sealed record Original(string Path, Format Format, bool IsPacked);
