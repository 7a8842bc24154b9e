"""What was identified, in words: findings, caveats and doubts."""
