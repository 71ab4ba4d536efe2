apiVersion: v2
name: chainstitch-agent
description: Reads each node's calls from its packets, and writes them to Chainstitch's calls topic.
version: 0.3.0
appVersion: 0.3.0
