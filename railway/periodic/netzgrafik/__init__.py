"""The JSON files of Netzgrafik-Editor, the open-source editor of SBB and the OpenRail Association."""
