using System.Globalization;

namespace MorseDaemon.Cli;

/// <summary>Values with units, as flags take them.</summary>
internal static class Quantities
{
    public static TimeSpan Time(string text, string flag)
    {
        int unit = text switch { [.., 's'] => 1, [.., 'm'] => 60, [.., 'h'] => 3600, [.., 'd'] => 86400, _ => 0 };
        return double.TryParse(unit == 0 ? text : text[..^1], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value)
            && (unit > 0 || value == 0) && value * unit < 1e10
            ? TimeSpan.FromSeconds(value * unit)
            : throw new UsageException($"{flag} takes a time such as 90s, 15m, 24h or 7d, not '{text}'.");
    }
}
