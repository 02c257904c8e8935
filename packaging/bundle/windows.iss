; Inno Setup's script for an installer for one user. Untested.
; After packaging\freeze.py:  iscc /DVersion=0.1.0 packaging\bundle\windows.iss

[Setup]
AppId=Weekloom
AppName=Weekloom
AppVersion={#Version}
DefaultDirName={autopf}\Weekloom
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
UninstallDisplayIcon={app}\weekloom-editor.exe
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=weekloom-{#Version}-setup
SolidCompression=yes

[InstallDelete]
; A module left from an older version could be loaded in place of a newer one.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\weekloom\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Weekloom"; Filename: "{app}\weekloom-editor.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.weekloom"; ValueType: string; ValueData: "Weekloom.School"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Weekloom.School"; ValueType: string; ValueData: "Weekloom school"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Weekloom.School\DefaultIcon"; ValueType: string; ValueData: "{app}\weekloom-editor.exe,0"
Root: HKA; Subkey: "Software\Classes\Weekloom.School\shell\open\command"; ValueType: string; ValueData: """{app}\weekloom-editor.exe"" ""%1"""

[Run]
Filename: "{app}\weekloom-editor.exe"; Description: "Open Weekloom"; Flags: nowait postinstall skipifsilent
