using MorseDaemon.Analysis;

namespace MorseDaemon.Server;

/// <summary>What a repair did and left, to the wire.</summary>
public static class RepairAccount
{
    public static V1.Account Of(Account account)
    {
        var wire = new V1.Account
        {
            RemovedArea = account.RemovedArea,
            AddedArea = account.AddedArea,
            Moved = account.Moved,
            Message = account.Describe(),
        };
        if (account.VolumeBefore is { } before)
        {
            wire.VolumeBefore = before;
        }

        if (account.VolumeAfter is { } after)
        {
            wire.VolumeAfter = after;
        }

        return wire;
    }

    /// <param name="where">Goes before each message.</param>
    public static V1.GetRepairResponse Of(Repair repair, string where = "") =>
        new()
        {
            Steps =
            {
                repair.Steps.Select(step => new V1.RepairStep
                {
                    Name = step.Name,
                    Count = (uint)step.Count,
                    Width = step.Width,
                    Message = where + step.Message,
                }),
            },
            Left =
            {
                repair.Left.Select(left => new V1.Leftover
                {
                    Code = left.Code?.Name() ?? "",
                    Count = (uint)left.Count,
                    Message = where + left.Message,
                    Position = left.Position?.ToWire(),
                }),
            },
            Advice = { repair.Advice },
            Geometry = repair.After.Geometry!.ToWire(),
        };
}
