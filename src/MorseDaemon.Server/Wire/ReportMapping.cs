using MorseDaemon.Analysis;
using MorseDaemon.Topology;

namespace MorseDaemon.Server;

/// <summary>Reports and refusals, to the wire.</summary>
internal static class ReportMapping
{
    public static V1.Report ToWire(this Report report, string label = "", string editId = "")
    {
        var wire = new V1.Report
        {
            Epoch = report.Epoch,
            Revision = report.Revision,
            Checksum = report.Checksum,
            Summary = report.Summary.ToWire(),
            Diagnostics = report.Diagnostics.ToWire(),
            Baseline = report.Baseline,
            Geometry = report.Summary.Geometry?.ToWire(),
            Label = label,
            EditId = editId,
            Expectations = report.Expectations == Expectations.None ? null : report.Expectations.ToWire(),
        };
        foreach (var code in Codes.All)
        {
            int count = report.Summary.Count(code);
            if (count > 0)
            {
                wire.Counts[code.Name()] = (uint)count;
            }
        }

        foreach (var change in report.Events)
        {
            wire.Events.Add(change.ToWire());
        }

        return wire;
    }

    public static V1.Diagnostic ToWire(this Diagnostic diagnostic) =>
        new()
        {
            Id = diagnostic.Id,
            Code = diagnostic.Code.Name(),
            Severity = diagnostic.Code.Severity().ToWire(),
            Message = diagnostic.Message,
            Vertices = { diagnostic.Vertices },
            Faces = { diagnostic.Faces },
            Position = diagnostic.Position?.ToWire(),
        };

    public static V1.Severity ToWire(this Severity severity) =>
        severity switch
        {
            Severity.Error => V1.Severity.Error,
            Severity.Warning => V1.Severity.Warning,
            _ => V1.Severity.Info,
        };

    public static V1.Refusal ToWire(this RefusedException refusal, V1.Report? latest)
    {
        var wire = refusal.Element switch
        {
            { VertexId: { } vertex } => new V1.Refusal { Vertex = vertex },
            { FaceId: { } face } => new V1.Refusal { Face = face },
            { EdgeId: var (a, b) } => new V1.Refusal
            {
                Edge = new() { A = a, B = b },
            },
            _ => new V1.Refusal(),
        };
        wire.Reason = Enum.Parse<V1.RefusalReason>(refusal.Reason.ToString());
        wire.Message = refusal.Message;
        wire.Revision = latest?.Revision ?? 0;
        wire.Epoch = latest?.Epoch ?? 0;
        return wire;
    }

    public static V1.Point ToWire(this Point point) =>
        new()
        {
            X = point.X,
            Y = point.Y,
            Z = point.Z,
        };

    public static V1.ByDimension ToWire(this ByDimension numbers) =>
        new()
        {
            D0 = (uint)numbers.D0,
            D1 = (uint)numbers.D1,
            D2 = (uint)numbers.D2,
        };

    public static V1.Torsion ToWire(this IReadOnlyList<CyclicFactor> factors) =>
        new()
        {
            Factors =
            {
                factors.Select(factor => new V1.CyclicFactor { Order = $"{factor.Order}", Count = (uint)factor.Count }),
            },
        };

    private static V1.Summary ToWire(this Summary summary) =>
        new()
        {
            Vertices = (uint)summary.Vertices,
            Edges = (uint)summary.Edges,
            Faces = (uint)summary.Faces,
            Euler = summary.Euler,
            Betti = summary.Betti.ToWire(),
            Torsion = summary.Torsion.ToWire(),
            Critical = summary.Critical.ToWire(),
            Components = (uint)summary.Components,
            Sheets = (uint)summary.Sheets,
            Genus = (uint)summary.Genus,
            Crosscaps = (uint)summary.Crosscaps,
            BoundaryLoops = (uint)summary.BoundaryLoops,
            Holes = (uint)summary.Holes,
            Closed = summary.Closed,
            EdgeManifold = summary.EdgeManifold,
            VertexManifold = summary.VertexManifold,
            Orientable = summary.Orientable,
            ConsistentlyWound = summary.ConsistentlyWound,
        };

    public static V1.Geometry ToWire(this GeometrySummary geometry)
    {
        var wire = new V1.Geometry
        {
            Solid = geometry.Solid,
            Area = geometry.Area,
            Incomplete = geometry.Incomplete,
            Reason = geometry.Flaw.Reason(),
        };
        if (geometry.Volume is { } volume)
        {
            wire.Volume = volume;
        }

        return wire;
    }

    private static V1.DiagnosticChanges ToWire(this DiagnosticDelta delta) =>
        new()
        {
            Appeared = { delta.Appeared.Select(ToWire) },
            Updated = { delta.Updated.Select(ToWire) },
            Resolved = { delta.Resolved },
            AppearedCount = (uint)delta.AppearedCount,
            UpdatedCount = (uint)delta.UpdatedCount,
            ResolvedCount = (uint)delta.ResolvedCount,
            Truncated = delta.Truncated,
        };

    private static V1.Expectations ToWire(this Expectations expectations)
    {
        var wire = new V1.Expectations { Closed = expectations.Closed, Solid = expectations.Solid };
        if (expectations.Genus is { } genus)
        {
            wire.Genus = genus;
        }

        if (expectations.Components is { } components)
        {
            wire.Components = components;
        }

        return wire;
    }

    private static V1.Event ToWire(this TopologyEvent change) =>
        new()
        {
            Code = change.Name,
            Message = change.Message,
            Before = ValueOf(change.Code, change.Before),
            After = ValueOf(change.Code, change.After),
            Position = change.Place.Position?.ToWire(),
            Vertices = { change.Place.Vertices },
        };

    private static V1.EventValue ValueOf(EventCode code, Summary summary) =>
        code switch
        {
            EventCode.GenusChanged => new() { Count = (uint)summary.Genus },
            EventCode.ComponentsChanged => new() { Count = (uint)summary.Components },
            EventCode.HolesChanged => new() { Count = (uint)summary.Holes },
            EventCode.OrientabilityChanged => new() { Orientable = summary.Orientable },
            EventCode.SolidChanged => new() { Solid = summary.Geometry!.Solid },
            EventCode.BettiChanged => new() { Betti = summary.Betti.ToWire() },
            _ => new() { Torsion = summary.Torsion.ToWire() },
        };
}
