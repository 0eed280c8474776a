using MorseDaemon.Analysis;
using MorseDaemon.Formats;

namespace MorseDaemon.Cli;

/// <summary>Something that keeps a part from being a solid.</summary>
/// <param name="Part">Null in a format that has no parts.</param>
internal sealed record PartLeftover(Part? Part, Leftover Left);

/// <summary>What a file is to the next program that reads it.</summary>
internal sealed record Findings(string Format, Summary Summary, GeometrySummary Geometry, List<PartLeftover> Left)
{
    public static Findings Of(MeshFile file)
    {
        bool byPart = file.HasSeveralParts();
        var whole = new Document(file.Mesh with { Geometry = !byPart }, Expectations.None, reportLimit: 0);
        var summary = whole.Latest.Summary;
        var left = new List<PartLeftover>();
        if (byPart)
        {
            return new(file.Format, summary, FileGeometry.OfParts(file, expectSolid: false, List).Summary, left);
        }

        List(file.PartOfFace(0), whole);
        return new(file.Format, summary, summary.Geometry!, left);

        void List(Part? part, Document document) =>
            left.AddRange(Leftovers.Of(document.View(), default).Select(each => new PartLeftover(part, each)));
    }
}
