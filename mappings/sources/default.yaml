# The settings of every sender that no other file matches, and of files dropped straight into the inbox.
# docs/onboarding.md lists what a source file can say.
time-zone: Australia/Sydney
