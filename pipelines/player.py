#!/usr/bin/python3
"""Plays FILE with autorestore as its video filter. Keys: o original, b quality, f freeze, q."""

import argparse

import gi

gi.require_versions({"Gst": "1.0", "GstVideo": "1.0"})
from gi.repository import Gst, GstVideo  # noqa: E402

BUILT_IN_DEINTERLACER = 1 << 9
KEYS = {"o": ("autorestore", "show-original", 2), "b": ("autorestore", "quality", 3),
        "f": ("stillgroup", "freeze", 2)}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("file")
path = parser.parse_args().file
Gst.init(None)
chain = Gst.parse_bin_from_description("autorestore name=autorestore ! stillgroup name=stillgroup",
                                       True)
playbin = Gst.ElementFactory.make("playbin")
playbin.set_properties(uri=Gst.filename_to_uri(path), video_filter=chain,
                       flags=playbin.props.flags & ~BUILT_IN_DEINTERLACER)
playbin.set_state(Gst.State.PLAYING)

key, failure = "", None
while key != "q":
    message = playbin.get_bus().timed_pop(Gst.SECOND // 10) or Gst.Message.new_latency(None)
    if message.type in (Gst.MessageType.EOS, Gst.MessageType.ERROR):
        if message.type == Gst.MessageType.ERROR:
            failure = message.parse_error()[0].message
        break
    if GstVideo.Navigation.message_get_type(message) == GstVideo.NavigationMessageType.EVENT:
        event = GstVideo.Navigation.message_parse_event(message)[1].get_structure()
        key = event.get_string("key") if event.get_string("event") == "key-press" else ""
        if key in KEYS:
            name, setting, count = KEYS[key]
            value = (int(chain.get_by_name(name).get_property(setting)) + 1) % count
            chain.get_by_name(name).set_property(setting, value)
            print(f"{name} {setting}={value}", flush=True)
playbin.set_state(Gst.State.NULL)
raise SystemExit(failure)
