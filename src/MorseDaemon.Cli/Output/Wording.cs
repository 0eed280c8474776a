using System.Globalization;
using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>Small pieces of text that every command prints alike.</summary>
internal static class Wording
{
    public static string Count(long count, string one, string? many = null) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {(count == 1 ? one : many ?? one + "s")}");

    public static string Some(IReadOnlyCollection<uint> ids, int most) =>
        string.Join(", ", ids.Take(most)) + (ids.Count > most ? ", …" : "");

    public static string In(Part? part) => part is null ? "" : $"In '{part.Name}': ";

    /// <param name="near">Boxes within which places must be told apart.</param>
    public static string At(Point? point, params Box[] near) => point is { } p ? $" At {Coordinates(p, near)}." : "";

    public static string At(V1.Point? point) => At(point?.ToPoint());

    public static string? Extent(Box box) =>
        box.IsEmpty ? null : $"{Coordinates(box.Min, box)} to {Coordinates(box.Max, box)}";

    public static Point ToPoint(this V1.Point point) => new(point.X, point.Y, point.Z);

    public static Box ToBox(this V1.Box? box) => box is null ? Box.Empty : new(box.Min.ToPoint(), box.Max.ToPoint());

    public static string Loop(double length, string? extent, IReadOnlyCollection<uint> vertices, int most)
    {
        string from = extent is null ? "" : $", from {extent}";
        string shown = string.Join(' ', vertices.Take(most));
        string more = vertices.Count > most ? " …" : "";
        return $"length {length:G5}, {Count(vertices.Count, "edge")}{from}, through {shown}{more}";
    }

    /// <summary>What goes before a loop of this kind, as the protocol names it.</summary>
    public static string RoundA(string kind) =>
        kind switch
        {
            "" => "",
            "neither" => "round neither a bridge nor a tunnel, ",
            _ => $"round a {kind}, ",
        };

    /// <summary>For a report alone. Wherever there is a list of problems, its verdict is shown.</summary>
    public static string Solidity(bool incomplete, string reason) =>
        reason.Length == 0 ? "Solid"
        : incomplete ? $"Not known to be a solid: {reason}"
        : $"Not a solid: {reason}";

    /// <summary>Only a solid has a volume. Shells that overlap, or are inside out, add up to something else.</summary>
    public static string Measures(bool solid, double? volume, double area) =>
        volume is not { } sum ? $"area {Measure(area)}"
        : solid ? $"volume {Measure(sum)}, area {Measure(area)}"
        : $"area {Measure(area)}, signed sum of its shells {Measure(sum)}";

    public static string Measure(double value) => value.ToString("G7", CultureInfo.InvariantCulture);

    public static string Lower<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    /// <summary>
    /// Seven digits, which is what a 32-bit float holds. Far from the origin that is too few to tell places apart, so
    /// there are always enough for a thousandth of a unit, and for a hundredth of each box.
    /// </summary>
    private static string Coordinates(Point p, params Box[] near)
    {
        var steps = near.Where(box => !box.IsEmpty)
            .Select(box => box.DiagonalTimes(0.01))
            .Where(each => each > 0)
            .ToList();
        double step = steps.Append(0.001).Min();

        // The middle of a place is a mean, whose rounding would show as 4E-19.
        double noise = steps.DefaultIfEmpty(0).Min() * 1e-10;
        return $"({Printed(p.X)}, {Printed(p.Y)}, {Printed(p.Z)})";

        string Printed(double value)
        {
            int digits = (int)Math.Clamp(Math.Ceiling(Math.Log10(Math.Abs(value) / step)), 7, 15);
            return Math.Abs(value) <= noise ? "0" : value.ToString($"G{digits}", CultureInfo.InvariantCulture);
        }
    }
}
