using System.Numerics;

namespace MorseDaemon.Geometry;

/// <summary>Finds which of some fixed boxes are near another.</summary>
public sealed class BoxIndex
{
    private readonly Frame _frame;
    private readonly BoxTree _tree;

    public BoxIndex(int count, Func<int, Box> boxOf)
    {
        var all = Box.Empty;
        for (int i = 0; i < count; i++)
        {
            all = all.With(boxOf(i).Min);
        }

        double scale = 1 / all.DiagonalTimes(1);
        _frame = new(count == 0 ? default : all.Min, scale is > 0 and < double.MaxValue ? scale : 1);
        var centres = new Vector3[count];
        for (int i = 0; i < count; i++)
        {
            centres[i] = Of(boxOf(i)).Centre;
        }

        int[] order = MortonOrder.Of(centres, count);
        _tree = new(count, place => (order[place], Of(boxOf(order[place]))), (_, _) => { });
    }

    /// <summary>
    /// Fills a list with the indices of all boxes that meet this one, and perhaps of some that nearly do.
    /// </summary>
    public List<int> Find(Box box, List<int> found)
    {
        found.Clear();
        _tree.Find(Of(box), found);
        return found;
    }

    /// <summary>The same for the boxes that a ray passes through, along a unit vector.</summary>
    public List<int> Find(Point from, Point way, double reach, List<int> found)
    {
        found.Clear();
        _tree.Find(_frame.Of(from, way, reach), found);
        return found;
    }

    private Bounds Of(Box box) => new(_frame.Of(box.Min), _frame.Of(box.Max));
}
