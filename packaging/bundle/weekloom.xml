<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-weekloom">
    <comment>Weekloom school</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="weekloom"/>
    <glob pattern="*.weekloom"/>
    <magic priority="60">
      <match type="string" offset="0" value="SQLite format 3">
        <!-- SQLite's application id. -->
        <match type="string" offset="68" value="WkLm"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
