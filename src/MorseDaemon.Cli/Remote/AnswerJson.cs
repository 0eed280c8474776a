using System.Collections;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using MorseDaemon.Client;

namespace MorseDaemon.Cli;

/// <summary>
/// A daemon's answer as JSON with the protocol's field names, but easier for a script than protobuf's own: arrays are
/// rows of numbers, points and edges are lists, and torsion is a list of orders, as in check's JSON.
/// </summary>
internal static class AnswerJson
{
    public static string Of(IMessage answer) => JsonLine.Of(json => WriteFields(json, answer));

    /// <summary>The rows of one of the protocol's arrays.</summary>
    public static IEnumerable<long[]> Rows(IMessage owner, FieldDescriptor field)
    {
        var bytes = (ByteString)field.Accessor.GetValue(owner);
        int columns =
            field.Name switch
            {
                "vertex_pairs" or "edges" => 2,
                "face_pairs" or "boundary" or "triangles" => 3,
                _ => 1,
            } + (owner is V1.GetMorseFunctionResponse ? 1 : 0);
        long[] values = field.Name switch
        {
            "coefficients" => bytes.As<long>().ToArray(),
            "boundary" => Array.ConvertAll(bytes.As<int>().ToArray(), value => (long)value),
            _ => Array.ConvertAll(bytes.As<uint>().ToArray(), value => (long)value),
        };
        return values.Chunk(columns);
    }

    private static void WriteFields(Utf8JsonWriter json, IMessage message)
    {
        var fields = message
            .Descriptor.Fields.InFieldNumberOrder()
            .Where(field =>
                (!field.HasPresence || field.Accessor.HasValue(message))
                && field.Name is not ("continued" or "next_page_token")
            );
        foreach (var field in fields)
        {
            switch (field.Accessor.GetValue(message))
            {
                case V1.Stamp stamp:
                    WriteFields(json, stamp);
                    break;
                case ByteString curve when field.Name == "curve":
                    json.Array(field.JsonName, curve.As<double>().ToArray().Chunk(3).Chunk(2), ends =>
                        Write(json, ends)
                    );
                    break;
                case double number:
                    json.Real(field.JsonName, number);
                    break;
                case ByteString:
                    json.Array(field.JsonName, Rows(message, field), row =>
                        Write(json, row is [var single] ? single : row)
                    );
                    break;
                case var value:
                    // 64 random bits do not fit JavaScript's numbers.
                    json.WritePropertyName(field.JsonName);
                    Write(json, field.FieldType == FieldType.Fixed64 ? $"{value}" : value);
                    break;
            }
        }
    }

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (Plain(value))
        {
            case V1.Edit edit:
                json.WriteRawValue(JsonFormatter.Default.Format(edit));
                break;
            case IMessage message:
                json.WriteStartObject();
                WriteFields(json, message);
                json.WriteEndObject();
                break;
            case IDictionary map:
                json.WriteStartObject();
                foreach (DictionaryEntry entry in map)
                {
                    json.WritePropertyName($"{entry.Key}");
                    Write(json, entry.Value);
                }

                json.WriteEndObject();
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case IEnumerable items:
                json.WriteStartArray();
                items.Cast<object>().ToList().ForEach(item => Write(json, item));
                json.WriteEndArray();
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case var number:
                json.WriteRawValue($"{number}", skipInputValidation: true);
                break;
        }
    }

    private static object? Plain(object? value) =>
        value switch
        {
            V1.Point point => new[] { point.X, point.Y, point.Z },
            V1.Edge edge => new[] { edge.A, edge.B },
            V1.ByDimension numbers => new[] { numbers.D0, numbers.D1, numbers.D2 },
            V1.Torsion torsion => torsion.Factors.SelectMany(factor =>
                Enumerable.Repeat(factor.Order, (int)factor.Count)
            ),
            V1.Severity severity => Wording.Lower(severity),
            _ => value,
        };
}
