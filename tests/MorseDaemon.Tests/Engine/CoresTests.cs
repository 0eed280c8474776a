using MorseDaemon.Topology;
using static MorseDaemon.Tests.Shapes;

namespace MorseDaemon.Tests;

public class CoresTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFirstAnalysisIsTheSameOnAnyNumberOfCores(bool shuffled)
    {
        var block = Voxels(9, 9, 9, (x, y, _) => (x, y) != (4, 4), innerWalls: true);
        var mesh = Union(Klein(120, 120), block, WithDoubles(Without(Torus(150, 150), face => face % 97 == 0), 50));
        mesh = shuffled ? Shuffled(mesh, seed: 1) : mesh;
        var alone = Everything(mesh, cores: 1);

        Assert.All([2, 3, 16], cores => Assert.True(alone.SequenceEqual(Everything(mesh, cores)), $"{cores} cores"));
    }

    [Fact]
    public void AJobThatThrowsEndsThePassWithItsException()
    {
        Cores.Count = 4;
        int running = 0;

        Assert.Throws<IOException>(() => Cores.ForRuns(1000, 1, (first, _) =>
            {
                Interlocked.Increment(ref running);
                Thread.Yield();
                Interlocked.Decrement(ref running);
                if (first == 20)
                {
                    throw new IOException();
                }
            }));
        Assert.Equal(0, Volatile.Read(ref running));
    }

    /// <summary>Every slot, every list's order and every pair of the gradient.</summary>
    private static List<int> Everything(Mesh mesh, int cores)
    {
        Cores.Count = cores;
        var document = new Document(mesh);
        var (topology, gradient) = (document.State.Topology, document.View().Gradient);
        var complex = topology.Complex;
        List<int> all = [.. topology.HoleSides().Select(side => side.Index), topology.Betti.D1, topology.Totals.Genus];
        foreach (var vertex in complex.LiveVertices)
        {
            all.Add(gradient[vertex]);
            foreach (var edge in complex.Edges(vertex))
            {
                all.AddRange(edge, complex.FirstSide(edge), complex.Radial(complex.FirstSide(edge)));
            }
        }

        foreach (var face in complex.Cells)
        {
            all.AddRange(gradient[face], topology.SheetOf(face), topology.IsFlipped(face) ? 1 : 0);
        }

        return all;
    }
}
