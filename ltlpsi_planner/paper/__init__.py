"""The method of Fang, Yin, Lin and Kress-Gazit as published: the baseline. See docs/paper.md."""
