namespace MorseDaemon.Analysis;

/// <summary>What the beams from one point found.</summary>
/// <param name="Odd">How many crossed an odd number of layers on their way out.</param>
/// <param name="Balanced">How many crossed an even number, and left as often as they entered.</param>
/// <param name="Escaped">How many crossed none.</param>
internal readonly record struct Reading(int Beams, int Odd, int Balanced, int Escaped)
{
    /// <summary>Most beams say so, whichever way the faces are wound.</summary>
    public bool IsOdd => 3 * Odd >= 2 * Beams;

    /// <inheritdoc cref="IsOdd"/>
    public bool IsEven => 3 * Odd <= Beams;

    /// <summary>
    /// An even count that is not balanced has passed an inner wall, an overlap or a flipped face, and has no vote.
    /// </summary>
    public bool IsMaterial => 3 * Odd > Beams && Odd >= 2 * Balanced;

    public bool IsAir => 3 * Balanced >= 2 * Beams;

    /// <summary>A small hole in the surface round the point does not make it so.</summary>
    public bool IsInTheOpen => IsAir || 4 * Escaped >= Beams;

    /// <summary>In material, or in a room beside an inner wall, which leaves half of the beams with an even count.</summary>
    public bool IsWalledIn => IsOdd || (!IsAir && Escaped == 0);
}

/// <summary>
/// Tells material from air on a broken surface, as it would be with its holes closed. Beams go out in all directions
/// and count the layers that they cross. A hole, a fin or a flipped face misleads only the beams that pass it, and no
/// open sheet misleads more than half, so two thirds must agree. Faces that lie on each other are one layer, so a
/// doubled surface counts once.
/// </summary>
/// <param name="cast">Adds a beam's hits to a list.</param>
internal sealed class Sounding(Action<Beam, List<Hit>> cast)
{
    /// <summary>Of a body's size: faces that are nearer than this lie on each other.</summary>
    private const double ThinnestWall = 1e-4;

    /// <summary>If this many agree, the rest are not cast.</summary>
    private const int FirstBeams = 6;

    private const double Parallel = 0.9;

    private static readonly Point[] Ways = [.. SpreadWays()];

    private readonly List<Hit> _hits = [];

    /// <summary>The thinnest wall or gap that is told from a single layer, in a body of this size.</summary>
    public static double Resolution(double size) => ThinnestWall * size;

    /// <summary>
    /// Of a measurable mesh, until it changes. It borrows the tree of its geometry, or else makes one, which costs far
    /// less than a search for contacts would.
    /// </summary>
    public static Sounding Of(AnalysedMesh state)
    {
        if (state.Geometry is { HasFindings: true } geometry)
        {
            return new(geometry.Cast);
        }

        var mesh = state.Mesh;
        Topology.Face[] faces = [.. mesh.Complex.Cells];
        var index = new BoxIndex(faces.Length, i => mesh.BoxOf(faces[i]));
        var along = new List<int>();
        return new(
            (beam, hits) =>
            {
                foreach (int i in index.Find(beam.From, beam.Way, beam.Reach, along))
                {
                    var outline = mesh.OutlineOf(faces[i]);
                    foreach (var (a, b, c) in Site.TrianglesOf(outline))
                    {
                        beam.Test(faces[i], outline[a], outline[b], outline[c], hits);
                    }
                }
            }
        );
    }

    public Reading At(Point point, double resolution)
    {
        Reading sum = default;
        foreach (var way in Ways)
        {
            var (layers, balance) = Cross(new(point, way), resolution);
            sum = new(
                sum.Beams + 1,
                sum.Odd + (layers % 2),
                sum.Balanced + (layers % 2 == 0 && balance == 0 ? 1 : 0),
                sum.Escaped + (layers == 0 ? 1 : 0)
            );
            if (sum.Beams == FirstBeams && (sum.Odd == FirstBeams || sum.Balanced == FirstBeams))
            {
                break;
            }
        }

        return sum;
    }

    /// <summary>What is in front of a face.</summary>
    public Reading Before(Site site, double resolution) => At(PointBefore(site, resolution), resolution);

    /// <summary>Whether some of these faces have material on a side.</summary>
    public bool BoundsMaterial(List<Point[]> outlines, double resolution)
    {
        const int Samples = 8;
        var sites = Site.On(outlines, Samples);
        return sites.Any(site => Before(site.Reversed, resolution).IsMaterial || Before(site, resolution).IsMaterial);
    }

    /// <summary>A point in front of a face, and short of the next layer.</summary>
    public Point PointBefore(Site site, double resolution)
    {
        double reach = 2 * Math.Max(site.Radius, 2 * resolution);
        return site.At + (site.Normal * (Math.Min(reach, Clearance(site, resolution, reach)) / 2));
    }

    /// <summary>How far the next layer is in front of a face. Infinite if none is within reach.</summary>
    public double Clearance(Site site, double resolution, double reach)
    {
        Cast(new(site.At + (site.Normal * resolution), site.Normal, reach));
        return _hits.Count == 0 ? double.PositiveInfinity : resolution + _hits[0].Distance;
    }

    /// <summary>Whether some face passes through a site.</summary>
    public bool IsCovered(Site site, double resolution) =>
        CosinesAt(site, resolution).Any(cosine => Math.Abs(cosine) > Parallel);

    /// <summary>Whether one does that points the other way.</summary>
    public bool IsBackedAt(Site site, double resolution) =>
        CosinesAt(site, resolution).Any(cosine => cosine < -Parallel);

    /// <summary>
    /// In opposite pairs, so that a plane takes exactly half. The first three pairs are at right angles, and none
    /// follows an axis or a diagonal of a grid.
    /// </summary>
    private static IEnumerable<Point> SpreadWays()
    {
        var x = new Point(0.83, 0.47, 0.29).Unit;
        var y = x.Cross(new(0.19, -0.61, 0.77)).Unit;
        var z = x.Cross(y);
        Point[] ways = [x, y, z, x + y + z, x + y - z, x - y + z, x - y - z, x + y, x - y, y + z, y - z, z + x, z - x];
        return ways.SelectMany(way => new[] { way.Unit, way.Unit * -1 });
    }

    /// <summary>The balance counts +1 for each layer that the beam leaves by its front, and -1 by its back.</summary>
    private (int Layers, int Balance) Cross(Beam beam, double resolution)
    {
        Cast(beam);
        var (layers, balance, inLayer) = (0, 0, 0);
        for (int i = 0; i < _hits.Count; i++)
        {
            inLayer += Math.Sign(_hits[i].Cosine);
            if (i + 1 == _hits.Count || !LieTogether(_hits[i], _hits[i + 1], resolution))
            {
                (layers, balance, inLayer) = (layers + 1, balance + Math.Sign(inLayer), 0);
            }
        }

        return (layers, balance);
    }

    private static bool LieTogether(Hit near, Hit far, double resolution) =>
        (far.Distance - near.Distance) * Math.Max(Math.Abs(near.Cosine), Math.Abs(far.Cosine)) <= resolution;

    private IEnumerable<double> CosinesAt(Site site, double resolution)
    {
        Cast(new(site.At - (site.Normal * resolution), site.Normal, 2 * resolution));
        return _hits.Select(hit => hit.Cosine);
    }

    private void Cast(Beam beam)
    {
        _hits.Clear();
        cast(beam, _hits);
        _hits.Sort((a, b) => a.Distance.CompareTo(b.Distance));
    }
}
