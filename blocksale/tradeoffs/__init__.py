"""Solving one order many times over: at other aversions to risk, and over other horizons."""
