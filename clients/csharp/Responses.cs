using System.Runtime.InteropServices;
using Google.Protobuf;
using Google.Protobuf.Collections;
using Google.Protobuf.Reflection;
using Grpc.Core;
using MorseDaemon.V1;

namespace MorseDaemon.Client;

/// <summary>Reading the answers to queries.</summary>
public static class Responses
{
    /// <summary>One of the protocol's little-endian arrays as numbers.</summary>
    public static ReadOnlySpan<T> As<T>(this ByteString array)
        where T : struct => MemoryMarshal.Cast<byte, T>(array.Span);

    internal static async Task<T> MergeAsync<T>(IAsyncStreamReader<T> stream)
        where T : IMessage<T>, new()
    {
        var parts = new List<T>();
        while (await stream.MoveNext(CancellationToken.None).ConfigureAwait(false))
        {
            parts.Add(stream.Current);
        }

        var whole = Merge(parts);
        if (whole is GetGeneratorsResponse { Generators: var generators })
        {
            Join(generators, Generator.ContinuedFieldNumber);
        }
        else if (whole is GetCrossingsResponse { Crossings: var crossings })
        {
            Join(crossings, Crossing.ContinuedFieldNumber);
        }
        else if (whole is GetGapsResponse { Gaps: var gaps })
        {
            Join(gaps, Gap.ContinuedFieldNumber);
        }
        else if (whole is GetProblemsResponse { Kinds: var kinds })
        {
            Join(kinds, ProblemKind.ContinuedFieldNumber);
            kinds.ToList().ForEach(kind => Join(kind.Places, ProblemPlace.ContinuedFieldNumber));
        }

        return whole;
    }

    /// <summary>Appends each item that is marked as continued to the one before.</summary>
    private static void Join<T>(RepeatedField<T> items, int continuedField)
        where T : IMessage<T>, new()
    {
        var continued = new T().Descriptor.Fields[continuedField].Accessor;
        int count = 0;
        var joined = items
            .GroupBy(part => (bool)continued.GetValue(part) ? count : ++count)
            .Select(group => Merge([.. group]))
            .ToList();
        joined.ForEach(item => continued.Clear(item));
        items.Clear();
        items.Add(joined);
    }

    private static T Merge<T>(List<T> parts)
        where T : IMessage<T>, new()
    {
        var whole = new T();
        parts.ForEach(whole.MergeFrom);
        AppendArrays(whole, [.. parts.Cast<IMessage>()]);
        return whole;
    }

    /// <summary>Protobuf's merge keeps only the last of each bytes field.</summary>
    private static void AppendArrays(IMessage whole, List<IMessage> parts)
    {
        foreach (var field in whole.Descriptor.Fields.InFieldNumberOrder().Where(field => !field.IsRepeated))
        {
            var values = parts.Select(field.Accessor.GetValue);
            if (field.FieldType == FieldType.Bytes)
            {
                using var joined = new MemoryStream();
                values.Cast<ByteString>().ToList().ForEach(part => part.WriteTo(joined));
                field.Accessor.SetValue(
                    whole,
                    UnsafeByteOperations.UnsafeWrap(joined.GetBuffer().AsMemory(0, (int)joined.Length))
                );
            }
            else if (field.Accessor.GetValue(whole) is IMessage inner)
            {
                AppendArrays(inner, [.. values.OfType<IMessage>()]);
            }
        }
    }
}
