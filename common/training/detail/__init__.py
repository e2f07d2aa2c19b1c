"""The models that give back colour and detail, and the one that enlarges."""
