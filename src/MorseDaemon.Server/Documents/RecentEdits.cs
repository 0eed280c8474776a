namespace MorseDaemon.Server;

/// <summary>The answers to a document's latest edits that had ids, so that a retry gets the answer that was lost.</summary>
internal sealed class RecentEdits
{
    public const int Capacity = 256;

    private readonly Dictionary<string, V1.Report> _answers = [];
    private readonly Queue<string> _order = new();

    public V1.Report? Find(string id) => _answers.GetValueOrDefault(id);

    public void Add(string id, V1.Report report)
    {
        if (id.Length == 0)
        {
            return;
        }

        if (_order.Count == Capacity)
        {
            _answers.Remove(_order.Dequeue());
        }

        _order.Enqueue(id);
        _answers[id] = report;
    }
}
