# Installs or upgrades the xl_lcoe add-in for Excel. Windows PowerShell 5.1; no admin rights.
#   powershell -ExecutionPolicy Bypass -File install.ps1 [-Uninstall] [-Folder PATH]
# This only finds a Python that can run install.py, which chooses among them and does the rest.
param(
    [switch]$Uninstall,
    [string]$Folder = (Join-Path $env:LOCALAPPDATA 'xl_lcoe')
)

$env:XL_LCOE_FOLDER = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Folder)
$action = 'install'
if ($Uninstall) { $action = 'uninstall' }
$installer = Join-Path $PSScriptRoot 'install.py'

$keys = 'HKCU:\Software\Python\*\*\InstallPath', 'HKLM:\Software\Python\*\*\InstallPath'
$pythons = @(Get-ItemProperty $keys -ErrorAction SilentlyContinue | ForEach-Object { $_.ExecutablePath })
$pythons = @($pythons | Where-Object { $_ -and $_ -notlike '*WindowsApps*' }) + @('py', 'python', 'python3')

foreach ($python in $pythons) {
    # A program that fails to launch leaves the last status as it was.
    $global:LASTEXITCODE = -1
    try { & $python -I $installer $action } catch { continue }
    if ($global:LASTEXITCODE -eq 0) { exit 0 }
    if ($global:LASTEXITCODE -eq 3) { exit 1 }
}
Write-Host 'Python is needed. Get it from python.org, or run: winget install --scope user --architecture x64 Python.Python.3.13' -ForegroundColor Red
exit 1
