using MorseDaemon.Analysis;

namespace MorseDaemon.Tests;

/// <summary>
/// Edits that change the topology of a generated mesh whose faces all have one size. The benchmarks use them too.
/// </summary>
internal static class Surgeries
{
    private const uint FirstNewFace = 1 << 30;

    public static uint[] Range(int start, int count) => [.. Enumerable.Range(start, count).Select(id => (uint)id)];

    /// <summary>The triangles of one row of a grid, which go once round a torus.</summary>
    public static uint[] Ring(int width, int row) => Range(2 * width * row, 2 * width);

    /// <summary>Those of one column, which go round it the other way.</summary>
    public static uint[] RingAcross(int width, int height, int column) =>
        [.. Enumerable.Range(0, height).SelectMany(row => Range(2 * ((width * row) + column), 2))];

    public static Edit Delete(params uint[] faces) => new() { RemoveFaces = [.. faces] };

    public static Edit Restore(Mesh mesh, params uint[] faces) =>
        new() { AddFaces = [.. faces.Select(id => FaceOf(mesh, id))] };

    public static NewFace FaceOf(Mesh mesh, uint id)
    {
        int size = mesh.FaceSizes.Span[0];
        return new(id, mesh.Corners.Slice(size * (int)id, size));
    }

    /// <summary>Replaces two triangles by a tube between them, which is a handle or else one-sided.</summary>
    public static (Edit Bridge, Edit Undo) Bridge(Mesh mesh, uint from, uint to, bool twisted)
    {
        uint[] near = FaceOf(mesh, from).Corners.ToArray();
        uint[] far = FaceOf(mesh, to).Corners.ToArray();
        Array.Reverse(far, 0, twisted ? 0 : 3);
        var walls = Enumerable
            .Range(0, 3)
            .Select(i => new NewFace(
                FirstNewFace + (uint)i,
                new[] { near[i], near[(i + 1) % 3], far[(i + 1) % 3], far[i] }
            ))
            .ToList();
        return (
            new() { RemoveFaces = [from, to], AddFaces = walls },
            new() { RemoveFaces = walls.ConvertAll(wall => wall.Id), AddFaces = Restore(mesh, from, to).AddFaces }
        );
    }
}
