using System.Text;
using MorseDaemon.Formats;
using static MorseDaemon.Tests.Samples;

namespace MorseDaemon.Tests;

public class ReaderTests
{
    public static TheoryData<string> Files => [.. All.Keys];

    public static TheoryData<string> TextFiles => [.. Texts.Keys];

    [Theory]
    [MemberData(nameof(Files))]
    public void EveryDialectGivesTheTetrahedronWhateverTheFileIsCalled(string name)
    {
        AssertTetrahedron(Read(name, All[name]));
        AssertTetrahedron(Read("download", All[name]));
        AssertTetrahedron(Read("wrong.gltf", All[name]));
    }

    [Theory]
    [MemberData(nameof(TextFiles))]
    public void TextIsReadAsPeopleSaveIt(string name)
    {
        string text = Texts[name];
        string[] spellings =
        [
            text.Replace("\n", "\r\n"), text.Replace('\n', '\r'), text.TrimEnd('\n'), text + "\u001A", text.Replace(' ', '\t'), text.Replace(' ', '\u00A0'),
            text.Replace("\n", " \n  "), text.Replace("0\n", "0\n\n"), text.ToUpperInvariant().Replace("NOFF\n", "nOFF\n"), text.Replace('.', ','),
        ];
        Assert.All(spellings, spelling => AssertTetrahedron(Read(name, spelling)));

        Encoding[] encodings = [Encoding.UTF8, Encoding.Latin1, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];
        Assert.All(encodings, encoding => AssertTetrahedron(Read(name, [.. encoding.GetPreamble(), .. encoding.GetBytes(text)])));
        Assert.All(encodings[..4], encoding => AssertTetrahedron(Read(name, encoding.GetBytes(text))));
    }

    [Fact]
    public void CoordinatesAreRoundedCorrectly()
    {
        var random = new Random(1);
        string[] words = [.. Enumerable.Range(0, 3000).Select(_ => ((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-30, 30))).ToString($"{"GEF"[random.Next(3)]}{random.Next(1, 19)}", null))];

        var read = Read("v.obj", string.Concat(words.Select(word => $"v {word} 0 0\n"))).Mesh.Positions.ToArray();

        Assert.Equal(words.Select(word => double.Parse(word, null)), read.Select(point => point.X));
    }

    [Fact]
    public void LinesLongerThanTheBufferAndLineEndsAcrossItAreRead()
    {
        const int Count = 30_000;
        string text = string.Concat(Enumerable.Repeat("v 0 0 10\r\n", Count).Prepend("# 12345678901234\r\n")) + $"l {string.Join(' ', Enumerable.Range(1, Count))}\r\nv";

        Assert.StartsWith($"line {Count + 3}:", Assert.Throws<MeshFileException>(() => Read("l.obj", text)).Message, StringComparison.Ordinal);
        Assert.Equal(Count - 1, new Document(Read("l.obj", text[..^1]).Mesh).Latest.Summary.Count(Code.WireEdge));
    }

    [Fact]
    public void WhatIsPassedOverIsSaid()
    {
        Assert.Equal(["Lines that start with 'curv' were passed over."], Read("c.obj", "v 0 0 0\ncurv 0 1 1").Notes);
        Assert.Equal(["The element 'extra' was passed over."], Read("e.ply", All["little.ply"]).Notes);
        Assert.EndsWith("passed over: 1.", Assert.Single(Read("u.glb", All["strip-and-fan.glb"]).Notes), StringComparison.Ordinal);
        Assert.EndsWith("passed over: 1.", Assert.Single(Read("u.3mf", All["production.3mf"]).Notes), StringComparison.Ordinal);
    }

    private static void AssertTetrahedron(MeshFile file)
    {
        var summary = new Document(file.Mesh).Latest.Summary;
        Assert.Equal(Tetrahedron, Figures.Of(summary));
        Assert.All(Codes.All, code => Assert.Equal(0, summary.Count(code)));
        if (file.Format != "facets")
        {
            Assert.Equal(Positions.Select(p => new Point(p[0], p[1], p[2])).ToHashSet(), file.Mesh.Positions.ToArray().ToHashSet());
        }
    }
}
