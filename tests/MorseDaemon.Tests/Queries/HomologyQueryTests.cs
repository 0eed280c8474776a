using System.Numerics;
using static MorseDaemon.Tests.Shapes;

namespace MorseDaemon.Tests;

public class HomologyQueryTests
{
    [Fact]
    public void PrimeCoefficientsAgreeWithRanksModuloThePrime()
    {
        foreach (var (document, model) in Zoo.Edited())
        {
            var (summary, oracle) = (document.Latest.Summary, new Oracle(model));
            foreach (int prime in new[] { 2, 3, 5 })
            {
                var expected = oracle.BettiGiven(DenseAlgebra.RankModulo(oracle.Boundary, prime));
                Assert.All([false, true], cohomology =>
                    Assert.Equal(
                        [expected.D0, expected.D1, expected.D2],
                        AbelianGroup
                            .Parse($"Z/{prime}")
                            .Homology(summary.Betti, summary.Torsion, cohomology)
                            .Select(group => group.Torsion.Sum(factor => factor.Count))
                    )
                );
            }
        }
    }

    [Theory]
    [InlineData(2, "Z", "Z; Z/2; 0", "Z; 0; Z/2")]
    [InlineData(2, "Z4", "Z/4; Z/2; Z/2", "Z/4; Z/2; Z/2")]
    [InlineData(2, "Q/Z", "Q/Z; 0; Z/2", "Q/Z; Z/2; 0")]
    [InlineData(6, "z/4z x Z_9", "Z/36; Z/6; Z/6", "Z/36; Z/6; Z/6")]
    [InlineData(6, "Z^2+Z/4", "Z^2 + Z/4; Z/2 + (Z/6)^2; Z/2", "Z^2 + Z/4; Z/2; Z/2 + (Z/6)^2")]
    [InlineData(6, "R", "R; 0; 0", "R; 0; 0")]
    [InlineData(0, "Z/6", "Z/6; Z/2 + Z/6; Z/2", "Z/6; Z/2 + Z/6; Z/2")]
    [InlineData(0, "ℤ ⊕ (Z/3)^2", "Z + (Z/3)^2; Z + Z/3 + Z/6; 0", "Z + (Z/3)^2; Z + (Z/3)^2; Z/2")]
    [InlineData(0, "Q", "Q; Q; 0", "Q; Q; 0")]
    public void MooreSpacesAndTheKleinBottleHaveTheirKnownGroups(
        int mooreOrder,
        string coefficients,
        string homology,
        string cohomology
    )
    {
        var summary = new Document(mooreOrder == 0 ? Klein(4, 4) : Moore(mooreOrder)).Latest.Summary;

        Assert.Equal(
            homology,
            string.Join("; ", AbelianGroup.Parse(coefficients).Homology(summary.Betti, summary.Torsion).AsEnumerable())
        );
        Assert.Equal(
            cohomology,
            string.Join(
                "; ",
                AbelianGroup
                    .Parse(coefficients)
                    .Homology(summary.Betti, summary.Torsion, cohomology: true)
                    .AsEnumerable()
            )
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("Z/")]
    [InlineData("Z/2^3")]
    [InlineData("Z+Q")]
    [InlineData("Z/-2")]
    [InlineData("Z^999999")]
    public void ABadGroupIsShownTheSyntax(string text) =>
        Assert.Contains(
            "Z^2+Z/4",
            Assert.Throws<FormatException>(() => AbelianGroup.Parse(text)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void ComponentsHaveTheirOwnHomologyAndNames()
    {
        var snapshot = new Document(Union([.. Zoo.Surfaces[..8], Moore(3)])).View();

        var found = snapshot
            .Tables(default)
            .Components.OrderBy(piece => piece.Id)
            .Select(piece =>
            {
                var (betti, torsion) = snapshot.Homology(piece.Id + 1, default);
                return $"{piece.Name ?? "none"} {piece.Euler} {betti.D1} {string.Concat(torsion)}".Trim();
            });

        Assert.Equal(
            [
                "sphere 2 0",
                "torus 0 2",
                "Klein bottle 0 1 Z/2",
                "projective plane 1 0 Z/2",
                "none -2 4",
                "disc 1 0",
                "annulus 0 1",
                "Möbius strip 0 1",
                "none 1 0 Z/3",
            ],
            found
        );
    }

    [Fact]
    public void TheTableOfSheetsIsTheOracles()
    {
        foreach (var (document, model) in Zoo.Edited())
        {
            var (snapshot, summary) = (document.Snapshot(), document.Latest.Summary);

            Assert.Equal(
                new Oracle(model)
                    .Sheets.Select(sheet => (sheet.Faces.Min(), sheet.Faces.Count, sheet.Euler, sheet.Rims))
                    .Order(),
                snapshot
                    .Sheets(default)
                    .Select(sheet => (sheet.Id, sheet.Cells.D2, sheet.Euler, sheet.BoundaryLoops))
                    .Order()
            );
            Assert.Equal(
                (summary.Components, summary.Euler),
                (
                    snapshot.Tables(default).Components.Count,
                    snapshot.Tables(default).Components.Sum(piece => piece.Euler)
                )
            );
        }
    }

    [Fact]
    public void GeneratorsAreCyclesOfTheRightOrdersAndSpanHomology()
    {
        foreach (var (document, model) in Zoo.Edited())
        {
            var (summary, oracle, forman) = (document.Latest.Summary, new Oracle(model), new FormanModel(model));
            var generators = document.Snapshot().Generators(CycleKinds.All, null, default).ToList();
            var (loops, shells) = (
                generators.FindAll(cycle => cycle.Dimension == 1),
                generators.FindAll(cycle => cycle.Dimension == 2)
            );

            Assert.All(generators, cycle =>
                Assert.All(
                    TermsOf(cycle)
                        .SelectMany(term =>
                            forman.Facets[term.Cell].Select(facet => (facet.Cell, Times: (int)term.Times * facet.Sign))
                        )
                        .GroupBy(term => term.Cell),
                    terms => Assert.Equal(0, terms.Sum(term => term.Times))
                )
            );
            Assert.Equal(
                [.. Figures.Expand(summary.Torsion), .. new BigInteger[summary.Betti.D1]],
                loops.Select(cycle => cycle.Order)
            );

            // Attaching a cell along each loop kills H1.
            var killed = DenseAlgebra.SmithDiagonal([.. oracle.Boundary, .. loops.Select(cycle => Row(cycle, 1))]);
            Assert.Equal((0, true), (oracle.BettiGiven(killed.Count).D1, killed.TrueForAll(factor => factor.IsOne)));

            // A chain bounds if attaching a cell along it changes nothing.
            var diagonal = DenseAlgebra.SmithDiagonal(oracle.Boundary);
            Assert.All(loops.Where(cycle => cycle.Order > 0), cycle =>
                Assert.Equal(
                    (int)cycle.Order,
                    Enumerable
                        .Range(1, (int)cycle.Order)
                        .First(times =>
                            DenseAlgebra.SmithDiagonal([.. oracle.Boundary, Row(cycle, times)]).SequenceEqual(diagonal)
                        )
                )
            );

            // The shells are independent, and no fraction of a sum of them is a chain.
            var faces = model.Faces.Keys.Select(Element.Face).ToList();
            Assert.Equal(
                Enumerable.Repeat(BigInteger.One, summary.Betti.D2),
                DenseAlgebra.SmithDiagonal(
                    shells.Select(cycle =>
                        faces
                            .Select(face => (int)TermsOf(cycle).FirstOrDefault(term => term.Cell == face).Times)
                            .ToArray()
                    )
                )
            );

            int[] Row(Cycle cycle, int times) =>
                oracle.Chain(TermsOf(cycle).Select(term => (term.Cell.EdgeId!.Value, times * (int)term.Times)));
        }
    }

    private static IEnumerable<(Element Cell, BigInteger Times)> TermsOf(Cycle cycle)
    {
        var cells =
            cycle.Dimension == 1
                ? cycle.Ids.Chunk(2).Select(ends => Element.Edge(new(ends[0], ends[1])))
                : cycle.Ids.Select(Element.Face);
        return cells.Zip(cycle.Times);
    }
}
