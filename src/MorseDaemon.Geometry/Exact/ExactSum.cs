using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MorseDaemon.Geometry;

/// <summary>
/// A sum of products of three doubles, without rounding, overflow or underflow. It is Kulisch's long accumulator: one
/// fixed-point number that is wide enough for any such product, of which only the digits in use are ever visited.
/// </summary>
internal sealed class ExactSum
{
    private const int FractionBits = 52;
    private const int Bias = 3 * 1075;
    private const int DigitsOfProduct = 6;

    /// <summary>Base 2^32, with the carries left in the upper halves. That leaves room for 2^31 terms.</summary>
    private readonly long[] _digits = new long[200];
    private int _low = int.MaxValue;
    private int _high;

    public int Sign
    {
        get
        {
            long carry = 0;
            uint any = 0;
            for (int i = _low; i < _high; i++)
            {
                carry += _digits[i];
                any |= (uint)carry;
                carry >>= 32;
            }

            return carry != 0 ? Math.Sign(carry) : Math.Sign((long)any);
        }
    }

    public Dyadic Value
    {
        get
        {
            if (_low > _high)
            {
                return default;
            }

            Span<uint> digits = stackalloc uint[_high - _low + 1];
            long carry = 0;
            for (int i = 0; i < digits.Length; i++)
            {
                carry += _digits[_low + i];
                digits[i] = (uint)carry;
                carry >>= 32;
            }

            return new(new BigInteger(MemoryMarshal.AsBytes(digits)), (32 * _low) - Bias);
        }
    }

    public void Clear()
    {
        if (_low < _high)
        {
            _digits.AsSpan(_low.._high).Clear();
        }

        (_low, _high) = (int.MaxValue, 0);
    }

    /// <summary>The factors must be finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double a, double b, double c)
    {
        if (a == 0 || b == 0 || c == 0)
        {
            return;
        }

        var (bitsA, bitsB, bitsC) = (
            BitConverter.DoubleToInt64Bits(a),
            BitConverter.DoubleToInt64Bits(b),
            BitConverter.DoubleToInt64Bits(c)
        );
        int exponent = ExponentOf(bitsA) + ExponentOf(bitsB) + ExponentOf(bitsC);
        long sign = ((bitsA ^ bitsB ^ bitsC) >> 63) | 1;

        ulong upper = Math.BigMul(MantissaOf(bitsA), MantissaOf(bitsB), out ulong lower);
        ulong third = MantissaOf(bitsC);
        ulong middle = Math.BigMul(lower, third, out ulong bottom);
        ulong top = Math.BigMul(upper, third, out ulong more);
        middle += more;
        top += middle < more ? 1UL : 0;

        int shift = exponent & 31;
        top = (top << shift) | (middle >> 1 >> (63 - shift));
        middle = (middle << shift) | (bottom >> 1 >> (63 - shift));
        bottom <<= shift;

        int first = exponent >> 5;
        var digits = _digits.AsSpan(first, DigitsOfProduct);
        digits[0] += sign * (uint)bottom;
        digits[1] += sign * (long)(bottom >> 32);
        digits[2] += sign * (uint)middle;
        digits[3] += sign * (long)(middle >> 32);
        digits[4] += sign * (uint)top;
        digits[5] += sign * (long)(top >> 32);
        _low = Math.Min(_low, first);
        _high = Math.Max(_high, first + DigitsOfProduct);
    }

    /// <summary>The same for two factors, at half the cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double a, double b)
    {
        if (a == 0 || b == 0)
        {
            return;
        }

        var (bitsA, bitsB) = (BitConverter.DoubleToInt64Bits(a), BitConverter.DoubleToInt64Bits(b));
        int exponent = ExponentOf(bitsA) + ExponentOf(bitsB) + (Bias / 3);
        long sign = ((bitsA ^ bitsB) >> 63) | 1;
        ulong upper = Math.BigMul(MantissaOf(bitsA), MantissaOf(bitsB), out ulong lower);

        int shift = exponent & 31;
        ulong top = upper >> 1 >> (63 - shift);
        upper = (upper << shift) | (lower >> 1 >> (63 - shift));
        lower <<= shift;

        int first = exponent >> 5;
        var digits = _digits.AsSpan(first, DigitsOfProduct - 1);
        digits[0] += sign * (uint)lower;
        digits[1] += sign * (long)(lower >> 32);
        digits[2] += sign * (uint)upper;
        digits[3] += sign * (long)(upper >> 32);
        digits[4] += sign * (long)top;
        _low = Math.Min(_low, first);
        _high = Math.Max(_high, first + DigitsOfProduct - 1);
    }

    /// <summary>Adds a · (b × c).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddDeterminant(in Point a, in Point b, in Point c)
    {
        // Most files and editors hold single precision, in which a product of two is exact as a double.
        if (IsSingle(b) && IsSingle(c))
        {
            AddTimesDifference(a.X, b.Y * c.Z, b.Z * c.Y);
            AddTimesDifference(a.Y, b.Z * c.X, b.X * c.Z);
            AddTimesDifference(a.Z, b.X * c.Y, b.Y * c.X);
            return;
        }

        Add(a.X, b.Y, c.Z);
        Add(-a.X, b.Z, c.Y);
        Add(a.Y, b.Z, c.X);
        Add(-a.Y, b.X, c.Z);
        Add(a.Z, b.X, c.Y);
        Add(-a.Z, b.Y, c.X);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsSingle(in Point point) =>
        (float)point.X == point.X && (float)point.Y == point.Y && (float)point.Z == point.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ExponentOf(long bits) => Math.Max(1, (int)(bits >> FractionBits) & 0x7FF);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong MantissaOf(long bits)
    {
        ulong hidden = (bits & (0x7FFL << FractionBits)) == 0 ? 0 : 1UL << FractionBits;
        return ((ulong)bits & ((1UL << FractionBits) - 1)) | hidden;
    }

    /// <summary>Knuth's two-sum gives what the difference loses, which is mostly nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddTimesDifference(double factor, double left, double right)
    {
        double difference = left - right;
        double taken = left - difference;
        double lost = (left - (difference + taken)) + (taken - right);
        Add(factor, difference);
        if (lost != 0)
        {
            Add(factor, lost, 1);
        }
    }
}
