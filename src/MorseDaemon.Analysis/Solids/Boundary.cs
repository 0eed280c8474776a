using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>
/// Drafts the faces between material and air, wound outward, and rounds their new points. Points that come to one place
/// are one vertex, and pieces that collapse or cancel go, so the surface stays closed though it may now cross itself.
/// </summary>
internal sealed class Boundary
{
    private readonly Draft _draft;
    private readonly LiveMesh _mesh;
    private readonly Arrangement _arrangement;
    private readonly Point[] _rounded;

    /// <summary>For each point, the first that is rounded to the same place.</summary>
    private readonly int[] _first;
    private readonly uint?[] _vertexOf;

    private Boundary(Draft draft, Arrangement arrangement, Grid grid)
    {
        (_draft, _mesh, _arrangement) = (draft, draft.Mesh, arrangement);
        var vertices = new Dictionary<Point, uint>();
        foreach (var vertex in arrangement.CutFaces.SelectMany(_mesh.Corners))
        {
            var at = _mesh.At(vertex) + default(Point);
            vertices[at] = Math.Min(_mesh.IdOf(vertex), vertices.GetValueOrDefault(at, uint.MaxValue));
        }

        _rounded = new Point[arrangement.PointCount];
        _first = new int[_rounded.Length];
        _vertexOf = new uint?[_rounded.Length];
        var firstAt = new Dictionary<Point, int>(_rounded.Length);
        for (int point = 0; point < _rounded.Length; point++)
        {
            var exact = arrangement.PositionOf(point);
            var at = _rounded[point] = vertices.ContainsKey(exact) ? exact : grid.Round(exact);
            _first[point] = firstAt.TryAdd(at, point) ? point : firstAt[at];
            _vertexOf[point] = vertices.TryGetValue(at, out uint id) ? id : null;
        }
    }

    public static Draft Write(Draft draft, Arrangement arrangement, SpaceCells cells, Material material, Grid grid)
    {
        foreach (var wall in cells.Walls.Where(wall => wall.Piece < 0))
        {
            if (!material.Bounds(wall))
            {
                draft.Edit.RemoveFaces.Add(draft.Mesh.IdOf(wall.Face));
            }
            else if (material[wall.Front])
            {
                draft.Flip(wall.Face);
            }
        }

        new Boundary(draft, arrangement, grid).WritePieces(cells, material);
        return draft.Sweep();
    }

    private void WritePieces(SpaceCells cells, Material material)
    {
        var pieces = _arrangement.Pieces;
        var isFlipped = Choose(cells, material);
        int end = 0;
        foreach (var face in _arrangement.CutFaces)
        {
            _draft.Cancellation.ThrowIfCancellationRequested();
            int first = end;
            while (end < pieces.Count && pieces[end].Face == face)
            {
                end++;
            }

            var kept = Enumerable.Range(first, end - first).Where(i => isFlipped[i] is not null).ToList();
            if (
                kept.Count == 0
                || kept.Count < end - first
                || !kept.TrueForAll(i => isFlipped[i] == isFlipped[first] && IsWhole(pieces[i]))
            )
            {
                _draft.Replace(face, kept.ConvertAll(i => Written(pieces[i], isFlipped[i]!.Value)));
            }
            else if (isFlipped[first]!.Value)
            {
                _draft.Flip(face);
            }
        }
    }

    /// <summary>For each piece, null if it goes, and else whether it must be turned over.</summary>
    private bool?[] Choose(SpaceCells cells, Material material)
    {
        var pieces = _arrangement.Pieces;

        // Of equal pieces, one that is wound the right way stands for all.
        var chosen = new Dictionary<int, (int Piece, bool IsFlipped)>();
        foreach (var (index, piece) in pieces.Index())
        {
            if (cells.WallOf(piece) is var wall && material.Bounds(wall))
            {
                bool isFlipped = material[wall.Front] != piece.IsReversed;
                if (!chosen.TryGetValue(piece.First, out var known) || (known.IsFlipped && !isFlipped))
                {
                    chosen[piece.First] = (index, isFlipped);
                }
            }
        }

        var result = new bool?[pieces.Count];
        var pieceOn = new Dictionary<(int, int, int), int>(chosen.Count);
        foreach (var (index, isFlipped) in chosen.Values)
        {
            var (a, b, c) = (_first[pieces[index].A], _first[pieces[index].B], _first[pieces[index].C]);
            if (a == b || b == c || c == a)
            {
                continue;
            }

            (b, c) = isFlipped ? (c, b) : (b, c);
            (a, b, c) =
                a < b && a < c ? (a, b, c)
                : b < c ? (b, c, a)
                : (c, a, b);
            if (pieceOn.Remove((a, c, b), out int opposed))
            {
                result[opposed] = null;
            }
            else
            {
                pieceOn[(a, b, c)] = index;
                result[index] = isFlipped;
            }
        }

        return result;
    }

    /// <summary>Whether it is all of its triangle, on the same vertices.</summary>
    private bool IsWhole(CutPiece piece)
    {
        var (a, b, c) = _arrangement.CornersRound(piece);
        return IsCorner(piece.A) && IsCorner(piece.B) && IsCorner(piece.C);

        bool IsCorner(int point) =>
            _vertexOf[_first[point]] is { } id && (id == _mesh.IdOf(a) || id == _mesh.IdOf(b) || id == _mesh.IdOf(c));
    }

    private (uint[] Corners, bool IsFlipped, Dictionary<uint, Share[]>? Places) Written(CutPiece piece, bool isFlipped)
    {
        var (a, b, c) = _arrangement.CornersRound(piece);
        Dictionary<uint, Share[]>? places = null;
        return (
            isFlipped ? [IdOf(piece.A), IdOf(piece.C), IdOf(piece.B)] : [IdOf(piece.A), IdOf(piece.B), IdOf(piece.C)],
            isFlipped,
            places
        );

        uint IdOf(int point)
        {
            uint? known = _vertexOf[_first[point]];
            if (known == _mesh.IdOf(a) || known == _mesh.IdOf(b) || known == _mesh.IdOf(c))
            {
                return known.Value;
            }

            var exact = _arrangement.PositionOf(point);
            var place = Blends.Within(_mesh, a, b, c, exact);
            uint id = _vertexOf[_first[point]] ??= _draft.Invent(_rounded[point], place);
            _draft.Width = Math.Max(_draft.Width, (_rounded[point] - exact).Norm);
            (places ??= new(2))[id] = place;
            return id;
        }
    }
}
