using MorseDaemon.Analysis;

namespace MorseDaemon.Formats;

/// <summary>A file cannot be read. The message has the line or offset, and the cause.</summary>
public sealed class MeshFileException(string message) : Exception(message);

/// <summary>What a file holds, numbered as the file numbers it.</summary>
/// <param name="Format">The format's name, such as OBJ.</param>
/// <param name="Notes">What the file holds that was passed over.</param>
public sealed record MeshFile(string Format, Mesh Mesh, IReadOnlyList<string> Notes);
