using System.Buffers.Binary;
using MorseDaemon.Analysis;

namespace MorseDaemon.Formats;

/// <summary>
/// Binary STL. Equal positions are merged while reading unless <paramref name="weld"/> is off, which takes a sixth of
/// the memory.
/// </summary>
internal sealed class StlReader(Source source, bool weld)
{
    public const int HeaderBytes = 84;
    public const int FacetBytes = 50;

    private readonly MeshBuilder _mesh = new();

    public static long FacetCount(ReadOnlySpan<byte> header) => BinaryPrimitives.ReadUInt32LittleEndian(header[80..]);

    public MeshFile ReadBinary()
    {
        source.BeginBinary();
        long facets = FacetCount(source.Take(HeaderBytes));
        source.RequireRoom(facets * FacetBytes, $"{facets:N0} triangles");
        if (source.Remaining - (facets * FacetBytes) >= FacetBytes)
        {
            throw source.Error(
                $"the header counts {facets:N0} triangles, "
                    + $"but the file has room for {source.Remaining / FacetBytes:N0}: it is damaged",
                4
            );
        }

        _mesh.Reserve(weld ? (facets / 2) + 16 : 3 * facets, facets);
        var corners = new StlCorners(_mesh, weld, facets / 2);
        bool coloured = false;
        while (_mesh.Faces < facets)
        {
            var facet = source.Take(FacetBytes);
            for (int at = 12; at < 48; at += 12)
            {
                var position = new Point(Single(facet[at..]), Single(facet[(at + 4)..]), Single(facet[(at + 8)..]));
                corners.Add(
                    position.IsFinite
                        ? position
                        : throw source.Error(
                            $"a coordinate of triangle {_mesh.Faces} is not a finite number",
                            FacetBytes - at
                        )
                );
            }

            _mesh.EndFace();
            coloured |= (facet[48] | facet[49]) != 0;
        }

        _mesh.Layout.Unread.UnionWith(coloured ? ["colours"] : []);

        return _mesh.ToFile("STL");

        static float Single(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadSingleLittleEndian(bytes);
    }
}
