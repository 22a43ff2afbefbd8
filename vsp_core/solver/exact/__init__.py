"""Linear and integer programs: multi-commodity flow, set partitioning and retiming."""
