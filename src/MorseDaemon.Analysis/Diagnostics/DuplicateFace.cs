namespace MorseDaemon.Analysis;

/// <summary>A face that repeats the cycle of one with a lower id, in either direction.</summary>
internal sealed class DuplicateFace() : FaceRule(Code.DuplicateFace, "duplicate-face", Severity.Error)
{
    public override Diagnostic Describe(AnalysedMesh state, DiagnosticKey key)
    {
        var face = state.Mesh.FindFace(key.A)!.Value;
        uint original = state.Mesh.IdOf(state.Defects.OriginalOf(face));
        return AtFace(state, key, face, $"Face {key.A} is a double of face {original}: it has the same corners.") with { Faces = [key.A, original] };
    }
}
