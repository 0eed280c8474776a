using MorseDaemon.Topology;

namespace MorseDaemon.Geometry;

/// <summary>A complete analysis: triangles, contacts and shells. This part makes it from scratch.</summary>
internal sealed partial class Scene
{
    private const int BytesPerPairOfShells = 48;

    private readonly Surface _surface;
    private readonly MeshTopology _topology;
    private readonly Neighbours _neighbours;
    private readonly Enclosure _enclosure;
    private readonly SheetSums _sums;

    /// <exception cref="TooMuchWorkException">The limit was passed.</exception>
    public Scene(Surface surface, MeshTopology topology, Effort effort)
    {
        _surface = surface;
        _topology = topology;
        Shells = new(topology);
        Stars? stars = null;
        Index = new(surface, effort, (store, frame) =>
        {
            stars = new(surface, store);
            Shells.Build(surface, store, frame);
        });
        _neighbours = new(Index);
        _enclosure = new(topology, Index, Shells);
        _sums = new(surface, Index.Store, Index.Frame, AddToSheet);

        using var memory = new WorkMemory();
        Contacts = new(
            (a, b, times) =>
            {
                Shells.CountContact(topology.SheetOf(a), topology.SheetOf(b), times);
                memory.Set(BytesPerPairOfShells * (long)Shells.PairsInContact);
            }
        );
        FirstSearch.Run(Index, stars!, Contacts, effort);
        Contacts.Counted = OnContact;
        FindAllDepths(effort);
    }

    public TriangleIndex Index { get; }

    public ContactTable Contacts { get; }

    public ShellTable Shells { get; }

    /// <summary>An estimate of the memory that does not follow the numbers of cells.</summary>
    public long ExtraBytes => BytesPerPairOfShells * (Shells.PairsInContact + (4L * Shells.Count));

    private void FindAllDepths(Effort effort)
    {
        const int ShellsAtOnce = 256;
        List<int> labels = [.. Shells.Labels];
        Cores.ForRuns(labels.Count, ShellsAtOnce, (first, end) =>
        {
            var enclosure = new Enclosure(_topology, Index, Shells);
            for (int i = first; i < end; i++)
            {
                Shells[labels[i]]!.Depth = enclosure.DepthOf(labels[i], effort);
            }
        });
    }
}
