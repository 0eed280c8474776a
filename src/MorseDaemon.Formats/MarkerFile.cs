using System.Numerics;
using System.Runtime.InteropServices;
using MorseDaemon.Analysis;
using SharpGLTF.Schema2;

namespace MorseDaemon.Formats;

/// <summary>
/// Writes a mesh as GLB, see-through, with its problems in their colours. Markers are solid tubes and beads, since
/// viewers draw lines one pixel wide or not at all. Each kind is a node of its own, which a viewer can hide.
/// </summary>
public sealed class MarkerFile
{
    private const float MeshOpacity = 0.35f;
    private const float TintOpacity = 0.6f;

    private static readonly Colour Grey = new(0.78f, 0.78f, 0.78f);

    private readonly Snapshot _snapshot;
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
    }

    public void Write(Stream stream, ProblemList list)
    {
        var model = ModelRoot.CreateModel();
        model.DefaultScene = model.UseScene(0);
        AddNode(model, "mesh", Grey, lit: true, (Faces(), MeshOpacity));
        foreach (var (kind, _, places) in list.Groups)
        {
            // The faces that cross may reach far from where they do, and would hide the curve.
            var tinted = places.Where(place => place.Curve.Length == 0).SelectMany(place => place.Triangles);
            AddNode(
                model,
                kind.Name,
                kind.Colour,
                lit: false,
                (Markers(places), 1),
                ([.. tinted.Select(At)], TintOpacity)
            );
        }

        model.WriteGLB(stream);
    }

    private static Vector3 Single(Point p) =>
        Vector3.Clamp(new((float)p.X, (float)p.Y, (float)p.Z), new(-1e30f), new(1e30f));

    private static Material MaterialFor(ModelRoot model, string name, Colour colour, bool lit, float opacity)
    {
        var material = model.CreateMaterial(name);
        material.DoubleSided = true;
        material.Alpha = opacity < 1 ? AlphaMode.BLEND : AlphaMode.OPAQUE;
        if (lit)
        {
            material.InitializePBRMetallicRoughness();
            material.FindChannel("MetallicRoughness")!.Value.SetFactor("MetallicFactor", 0);
        }
        else
        {
            material.InitializeUnlit();
        }

        var channel = material.FindChannel("BaseColor")!.Value;
        channel.Color = new(Linear(colour.Red), Linear(colour.Green), Linear(colour.Blue), opacity);
        return material;

        static float Linear(float srgb) => MathF.Pow(srgb, 2.2f);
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

    private List<Vector3> Faces()
    {
        List<Vector3> triangles = [];
        foreach (var (_, corners) in _snapshot.Faces())
        {
            for (int i = 2; i < corners.Length; i++)
            {
                triangles.AddRange([At(corners.Span[0]), At(corners.Span[i - 1]), At(corners.Span[i])]);
            }
        }

        return triangles;
    }

    /// <summary>Vertices become beads, and edges and curves tubes.</summary>
    private List<Vector3> Markers(IEnumerable<Problem> places)
    {
        List<Vector3> triangles = [];
        foreach (var place in places)
        {
            var dots = place.Vertices.Select(vertex => (From: At(vertex), To: At(vertex)));
            var edges = place.Edges.Select(edge => (At(edge.A), At(edge.B)));
            var curve = place.Curve.Chunk(2).Select(ends => (Single(ends[0] - _origin), Single(ends[1] - _origin)));
            foreach (var (from, to) in dots.Concat(edges).Concat(curve))
            {
                AddSpindle(triangles, from, to, from == to ? 3 * _radius : _radius);
            }
        }

        return triangles;
    }

    /// <summary>Adds nothing if there is nothing to draw.</summary>
    private void AddNode(
        ModelRoot model,
        string name,
        Colour colour,
        bool lit,
        params (List<Vector3> Corners, float Opacity)[] layers
    )
    {
        SharpGLTF.Schema2.Mesh? mesh = null;
        foreach (var (corners, opacity) in layers.Where(layer => layer.Corners.Count > 0))
        {
            mesh ??= model.CreateMesh(name);
            var primitive = mesh.CreatePrimitive();
            var positions = model.CreateAccessor();
            byte[] bytes = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(corners)).ToArray();
            var view = model.UseBufferView(bytes, target: BufferMode.ARRAY_BUFFER);
            positions.SetVertexData(view, 0, corners.Count, SharpGLTF.Memory.AttributeFormat.Float3);
            primitive.SetVertexAccessor("POSITION", positions);
            primitive.Material = MaterialFor(model, name, colour, lit, opacity);
        }

        if (mesh is not null)
        {
            var node = model.DefaultScene.CreateNode(name);
            node.Mesh = mesh;
            node.LocalMatrix = Matrix4x4.CreateTranslation(Single(_origin));
        }
    }
}
