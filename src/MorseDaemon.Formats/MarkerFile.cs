using System.Numerics;
using MorseDaemon.Analysis;
using SharpGLTF.Schema2;

namespace MorseDaemon.Formats;

/// <summary>
/// Writes a mesh as GLB, see-through, with its defects and loops in colour. Markers are solid tubes and beads, since
/// viewers draw lines one pixel wide or not at all. Each kind is a node of its own, which a viewer can hide.
/// </summary>
public sealed class MarkerFile
{
    // From Okabe and Ito's palette, which people with any common colour blindness can tell apart.
    private static readonly Dictionary<string, int> Colours = new()
    {
        ["non-manifold-edge"] = 0xD55E00,
        ["non-manifold-vertex"] = 0xCC79A7,
        ["duplicate-face"] = 0xD55E00,
        ["inconsistent-winding"] = 0xE69F00,
        ["self-intersection"] = 0xD55E00,
        ["touching-faces"] = 0xCC79A7,
        ["inside-out"] = 0xE69F00,
        ["buried-shell"] = 0xE69F00,
        ["boundary-edge"] = 0x56B4E9,
        ["handle"] = 0x009E73,
        ["twist"] = 0x0072B2,
    };

    private const int Loose = 0xF0E442;

    private readonly Snapshot _snapshot;
    private readonly Dictionary<string, List<Vector3>> _triangles = [];
    private readonly float _radius;
    private readonly Point _origin;

    /// <exception cref="MeshFileException">The mesh has no positions.</exception>
    public MarkerFile(MeshFile file, Snapshot snapshot)
    {
        var box = Box.Of(file.Mesh.Positions.Span);
        _snapshot = box.IsEmpty
            ? throw new MeshFileException("it has no positions, so no markers can be drawn")
            : snapshot;
        _origin = (box.Min * 0.5) + (box.Max * 0.5);
        _radius = (float)
            Math.Clamp(
                box.DiagonalTimes(Math.Min(0.004, 0.1 / Math.Sqrt(1 + snapshot.Report.Summary.Faces))),
                1e-30,
                1e28
            );
        foreach (var (_, corners) in snapshot.Faces())
        {
            for (int i = 2; i < corners.Length; i++)
            {
                Layer("mesh").AddRange([At(corners.Span[0]), At(corners.Span[i - 1]), At(corners.Span[i])]);
            }
        }
    }

    /// <summary>
    /// Whether diagnostics of a code are shown by their vertices. Loops and curves show the others, if anything does.
    /// </summary>
    public static bool Marks(Code code) =>
        code is not (Code.NonOrientable or Code.Torsion or Code.ExpectationFailed or Code.SelfIntersection);

    /// <summary>The curve along which the faces cross, if they do.</summary>
    public void Add(Crossing group)
    {
        foreach (var (from, to) in group.Curve)
        {
            AddSpindle(Layer(Code.SelfIntersection.Name()), Single(from - _origin), Single(to - _origin), _radius);
        }
    }

    /// <summary>One vertex becomes a bead, two a tube, and more a ring of tubes.</summary>
    public void Add(string kind, uint[] vertices)
    {
        for (int i = 0; i < (vertices.Length == 2 ? 1 : vertices.Length); i++)
        {
            Vector3 from = At(vertices[i]),
                to = At(vertices[(i + 1) % vertices.Length]);
            AddSpindle(Layer(kind), from, to, from == to ? 3 * _radius : _radius);
        }
    }

    public void Write(Stream stream)
    {
        var model = ModelRoot.CreateModel();
        var scene = model.DefaultScene = model.UseScene(0);
        foreach (var (kind, corners) in _triangles)
        {
            var mesh = model.CreateMesh(kind);
            var primitive = mesh.CreatePrimitive();
            var positions = model.CreateAccessor();
            byte[] bytes = System.Runtime.InteropServices.MemoryMarshal.AsBytes(corners.ToArray().AsSpan()).ToArray();
            positions.SetVertexData(
                model.UseBufferView(bytes, target: BufferMode.ARRAY_BUFFER),
                0,
                corners.Count,
                SharpGLTF.Memory.AttributeFormat.Float3
            );
            primitive.SetVertexAccessor("POSITION", positions);
            primitive.Material = MaterialFor(model, kind);
            var node = scene.CreateNode(kind);
            node.Mesh = mesh;
            node.LocalMatrix = Matrix4x4.CreateTranslation(Single(_origin));
        }

        model.WriteGLB(stream);
    }

    private static Vector3 Single(Point p) =>
        Vector3.Clamp(new((float)p.X, (float)p.Y, (float)p.Z), new(-1e30f), new(1e30f));

    private static Material MaterialFor(ModelRoot model, string kind)
    {
        var material = model.CreateMaterial(kind);
        int colour = kind == "mesh" ? 0xC8C8C8 : Colours.GetValueOrDefault(kind, Loose);
        material.DoubleSided = true;
        if (kind == "mesh")
        {
            material.InitializePBRMetallicRoughness();
            material.FindChannel("MetallicRoughness")!.Value.SetFactor("MetallicFactor", 0);
            material.Alpha = AlphaMode.BLEND;
        }
        else
        {
            material.InitializeUnlit();
        }

        var channel = material.FindChannel("BaseColor")!.Value;
        channel.Color = new(Linear(colour >> 16), Linear(colour >> 8), Linear(colour), kind == "mesh" ? 0.35f : 1);
        return material;

        static float Linear(int srgb) => MathF.Pow((srgb & 0xFF) / 255f, 2.2f);
    }

    /// <summary>A square tube with a point at each end; with no length, an octahedron.</summary>
    private static void AddSpindle(List<Vector3> triangles, Vector3 from, Vector3 to, float radius)
    {
        var unit = Vector3.Normalize(to - from);
        var axis = Math.Abs(unit.LengthSquared() - 1) < 0.1f ? unit : Vector3.UnitZ;
        var across =
            Vector3.Normalize(Vector3.Cross(axis, Math.Abs(axis.X) < 0.7f ? Vector3.UnitX : Vector3.UnitY)) * radius;
        for (int i = 0; i < 4; i++)
        {
            var a = across;
            var b = Vector3.Cross(axis, a);
            across = b;
            triangles.AddRange([from - (axis * radius), from + b, from + a, to + (axis * radius), to + a, to + b]);
            triangles.AddRange(from == to ? [] : [from + a, from + b, to + b, from + a, to + b, to + a]);
        }
    }

    private Vector3 At(uint vertex) => Single(_snapshot.PositionOf(vertex)!.Value - _origin);

    private List<Vector3> Layer(string kind) =>
        _triangles.TryGetValue(kind, out var layer) ? layer : _triangles[kind] = [];
}
