using MorseDaemon.Topology;

namespace MorseDaemon.Analysis;

/// <summary>The rules of one mesh. It knows none of them by name.</summary>
internal sealed class RuleSet
{
    private readonly MeshFacts _facts;
    private readonly Func<Code, RuleAttribute> _entryOf;
    private readonly Rule[] _rules = new Rule[Codes.All.Count + 1];
    private readonly bool[] _started = new bool[Codes.All.Count + 1];
    private readonly List<Code> _order = [];

    /// <param name="entryOf">Where each code's rule comes from: <see cref="Codes.Entry"/>, except in tests.</param>
    public RuleSet(MeshFacts facts, Func<Code, RuleAttribute> entryOf)
    {
        _facts = facts;
        _entryOf = entryOf;
        var later = new List<Code>();
        foreach (var code in Codes.All)
        {
            Create(code);
            (this[code].ReadsOtherRules ? later : _order).Add(code);
        }

        Cores.ForEach(facts.Mesh.Complex.EdgeLimit, _order.Count, rule => Start(_order[rule]));
        later.ForEach(Start);
        _order.AddRange(later);
    }

    public Rule this[Code code] => _rules[(int)code];

    /// <summary>Has every rule say what the edit under way changed.</summary>
    public void Update(DiagnosticChanges changes)
    {
        foreach (var code in _order)
        {
            var rule = this[code];
            switch (_started[(int)code], rule.Applies)
            {
                case (true, true):
                    rule.Update(changes);
                    break;
                case (false, true):
                    Start(code);
                    RecordAll(rule, changes, holds: true);
                    break;
                case (true, false):
                    RecordAll(rule, changes, holds: false);
                    Create(code);
                    break;
            }
        }
    }

    /// <summary>How the diagnostics differ from those of another mesh.</summary>
    public DiagnosticDelta Compare(RuleSet before, int limit)
    {
        var delta = new DeltaBuilder(this, limit);
        foreach (var code in Codes.All)
        {
            foreach (var (key, _) in this[code].Find())
            {
                delta.Add(key, before[code].Holds(key), after: true);
            }

            foreach (var (key, _) in before[code].Find().Where(found => !this[code].Holds(found.Key)))
            {
                delta.Add(key, before: true, after: false);
            }
        }

        return delta.Build();
    }

    private static void RecordAll(Rule rule, DiagnosticChanges changes, bool holds)
    {
        foreach (var (key, _) in rule.Find())
        {
            changes.Record(key, holds);
        }
    }

    private void Create(Code code)
    {
        _rules[(int)code] = _entryOf(code).Create(code, _facts, this);
        _started[(int)code] = false;
    }

    private void Start(Code code)
    {
        if (this[code].Applies)
        {
            this[code].Start();
            _started[(int)code] = true;
        }
    }
}
