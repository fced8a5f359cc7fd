"""The seven markets as data. Each figure carries its article, or says that it is an assumption."""
