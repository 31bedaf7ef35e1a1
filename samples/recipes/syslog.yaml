topic: syslog
format: text
key: host
new: pattern(message)
