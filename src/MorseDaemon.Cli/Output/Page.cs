using Spectre.Console;
using Spectre.Console.Rendering;

namespace MorseDaemon.Cli;

internal enum Tone
{
    Plain,
    Quiet,
    Good,
    Warning,
    Error,

    /// <summary>To be copied, so it is never broken into lines.</summary>
    Command,
}

/// <summary>
/// Lines for a person. On a terminal they get colours; they are written as text, so nothing in them is taken for
/// markup.
/// </summary>
internal sealed class Page
{
    private readonly List<(string Text, Tone Tone)> _lines = [];

    public Page Line(string text = "", Tone tone = Tone.Plain)
    {
        _lines.Add((text, tone));
        return this;
    }

    /// <summary>Columns of numbers are set to the right, and columns with nothing in them are left out.</summary>
    public Page Table(string indent, string[] head, IEnumerable<object?[]> body)
    {
        var rows = body.ToList();
        var columns = Enumerable
            .Range(0, head.Length)
            .Where(column => rows.Exists(row => row[column] is not null))
            .Select(column =>
            {
                string[] cells =
                [
                    head[column],
                    .. rows.Select(row => row[column] is int count ? $"{count:N0}" : $"{row[column]}"),
                ];
                int width = cells.Max(cell => cell.Length);
                bool isText = rows.Exists(row => row[column] is string);
                return Array.ConvertAll(cells, cell => isText ? cell.PadRight(width) : cell.PadLeft(width));
            })
            .ToList();
        for (int row = 0; rows.Count > 0 && row <= rows.Count; row++)
        {
            Line(
                indent + string.Join("  ", columns.Select(column => column[row])).TrimEnd(),
                row == 0 ? Tone.Quiet : Tone.Plain
            );
        }

        return this;
    }

    public void WriteTo(TextWriter output) =>
        output.Write(string.Concat(_lines.Select(line => line.Text + output.NewLine)));

    public void WriteTo(IAnsiConsole terminal)
    {
        List<IRenderable> pieces = [];
        var paragraph = new Paragraph();
        foreach (var (text, tone) in _lines)
        {
            if (tone == Tone.Command)
            {
                pieces.AddRange([paragraph, new ControlCode(text + Environment.NewLine)]);
                paragraph = new();
                continue;
            }

            paragraph.Append(
                text + "\n",
                tone switch
                {
                    Tone.Quiet => new Style(decoration: Decoration.Dim),
                    Tone.Good => new Style(Color.Green, decoration: Decoration.Bold),
                    Tone.Warning => new Style(Color.Olive, decoration: Decoration.Bold),
                    Tone.Error => new Style(Color.Red, decoration: Decoration.Bold),
                    _ => Style.Plain,
                }
            );
        }

        pieces.Add(paragraph);
        pieces.ForEach(terminal.Write);
    }
}
