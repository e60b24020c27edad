"""The paper's bounds, which forget the earlier trades."""
