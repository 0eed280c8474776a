using System.Text;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>Commands that can be pasted into a shell.</summary>
internal static class Shell
{
    public static string Command(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted));

    /// <summary>A path that no command takes for a flag.</summary>
    public static string Operand(string path) => path.StartsWith('-') ? Path.Combine(".", path) : path;

    private static string Quoted(string word)
    {
        if (word.All(IsPlain))
        {
            return word;
        }

        if (OperatingSystem.IsWindows())
        {
            return $"\"{Printable.Of(word)}\"";
        }

        // What would drive a terminal is spelt as bytes, which bash and zsh read.
        return Printable.Of(word) == word
            ? $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"
            : $"$'{string.Concat(Encoding.UTF8.GetBytes(word).Select(Escaped))}'";
    }

    private static bool IsPlain(char letter) => char.IsAsciiLetterOrDigit(letter) || "-_./+".Contains(letter);

    private static string Escaped(byte value) => IsPlain((char)value) ? $"{(char)value}" : $"\\x{value:x2}";
}
