using System.Globalization;
using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>The end of a folder's report: the files that a person should look at first.</summary>
internal sealed class MostChanged
{
    private const int MostListed = 10;

    private readonly List<(string Path, double Change, Account Account)> _files = [];

    public void Add(string path, double change, Account account)
    {
        if (change > 0)
        {
            _files.Add((path, change, account));
        }
    }

    public Page AsText()
    {
        var page = new Page();
        if (_files.Count > 0)
        {
            string some = _files.Count > MostListed ? $" ({MostListed} of {_files.Count:N0})" : "";
            page.Line($"Changed most for their size{some}:");
        }

        foreach (var (path, change, account) in _files.OrderByDescending(file => file.Change).Take(MostListed))
        {
            page.Line($"  {Percentage(change).PadLeft(6)}  {Printable.Of(path)}: {account.Describe()}");
        }

        return page;
    }

    private static string Percentage(double share) =>
        share < 0.001 ? "<0.1%" : share.ToString("0.0%", CultureInfo.InvariantCulture);
}
