using System.IO.Enumeration;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>A file to check, or a folder with why it gave none.</summary>
internal sealed record Input(string Path, string? Error = null);

internal static class Inputs
{
    /// <summary>
    /// The arguments in order, each folder as the meshes below it by name. Hidden files and links to folders are passed
    /// over.
    /// </summary>
    /// <param name="notes">Gets a line for each folder that has models which are not read.</param>
    public static List<Input> Find(string[] arguments, List<string> notes) =>
        [
            .. arguments.SelectMany(argument =>
                Directory.Exists(argument) ? Below(argument, notes)
                : argument.StartsWith("--", StringComparison.Ordinal) && !File.Exists(argument)
                    ? throw new UsageException($"check has no flag {argument}. See 'morsed check --help'.")
                : [new(argument)]
            ),
        ];

    /// <summary>The only folders that are listed are those which cannot be entered, for their names.</summary>
    private static Input InputOf(ref FileSystemEntry entry) =>
        new(entry.ToSpecifiedFullPath(), entry.IsDirectory ? FileName.NotUtf8 : null);

    private static Input[] Below(string folder, List<string> notes)
    {
        try
        {
            var options = new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false };
            var files = new FileSystemEnumerable<Input>(folder, InputOf, options)
            {
                ShouldIncludePredicate = (ref entry) => !entry.IsDirectory || FileName.IsGarbled(entry.ToFullPath()),
                ShouldRecursePredicate = (ref entry) =>
                    (entry.Attributes & FileAttributes.ReparsePoint) == 0 && !FileName.IsGarbled(entry.ToFullPath()),
            };
            Input[] all = [.. files.OrderBy(input => input.Path, StringComparer.Ordinal)];
            var found = Array.FindAll(all, input => input.Error is not null || MeshReader.HasMeshExtension(input.Path));
            string[] foreign = [.. all.Select(input => input.Path).Where(MeshReader.HasForeignExtension)];
            if (foreign.Length > 0)
            {
                var kinds = foreign.Select(path => Path.GetExtension(MeshReader.Unpacked(path)).ToLowerInvariant());
                notes.Add(
                    $"{Printable.Of(folder)}: passed over {Wording.Count(foreign.Length, "file")} "
                        + $"of a kind that is not read ({string.Join(", ", kinds.Distinct().Order())}). "
                        + "Check one by its name to see what to do."
                );
            }

            return found.Length > 0 ? found : [new(folder, "the folder holds no mesh file")];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [new(folder, Printable.Of(error.Message))];
        }
    }
}
