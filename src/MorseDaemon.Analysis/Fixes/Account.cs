using System.Globalization;

namespace MorseDaemon.Analysis;

/// <summary>What a fix or a repair did to the model, in the mesh's units.</summary>
/// <param name="RemovedArea">Of the faces, and the parts of faces, that are gone. A doubled face counts once for each copy.</param>
/// <param name="AddedArea">Of the patches.</param>
/// <param name="Moved">The furthest that any vertex went, by a move, a weld or as a copy.</param>
/// <param name="VolumeBefore">Null unless every face was in a shell.</param>
public sealed record Account(
    double RemovedArea,
    double AddedArea,
    double Moved,
    double? VolumeBefore,
    double? VolumeAfter
)
{
    /// <summary>The account of two meshes together.</summary>
    public static Account operator +(Account a, Account b) =>
        new(
            a.RemovedArea + b.RemovedArea,
            a.AddedArea + b.AddedArea,
            Math.Max(a.Moved, b.Moved),
            a.VolumeBefore + b.VolumeBefore,
            a.VolumeAfter + b.VolumeAfter
        );

    /// <summary>A sentence for a person.</summary>
    public string Describe() =>
        $"Area removed {Figure(RemovedArea)}, added {Figure(AddedArea)}; furthest move {Figure(Moved, digits: 2)}; "
        + $"volume before {Figure(VolumeBefore)}, after {Figure(VolumeAfter)}.";

    private static string Figure(double? value, int digits = 6) =>
        value?.ToString($"g{digits}", CultureInfo.InvariantCulture) ?? "none";
}
